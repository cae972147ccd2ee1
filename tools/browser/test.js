// The page as its users meet it. tools/test.sh runs this on the installed package.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { start } from "./page.js";

const folder = mkdtempSync(join(tmpdir(), "cumau-browser-"));
const serverFiles = join(folder, "server");
mkdirSync(serverFiles);
const run = (command, ...args) => execFileSync(command, args, { cwd: folder, encoding: "utf8" });

// As a service often starts: in a locale of ASCII alone.
const starting = start({ TMPDIR: serverFiles, LC_ALL: "C" });
after(async () => {
  await (await starting).stop();
  rmSync(folder, { recursive: true, force: true });
});
run("Rscript", fileURLToPath(new URL("trials.R", import.meta.url)), folder);
const expected = JSON.parse(readFileSync(join(folder, "expected.json")));
const app = await starting;

const tag = "<script>alert(1)</script>";
const tablet = { width: 768, height: 1024 };

// Each interval must stand in the text, rounded to the three or so digits that it shows.
function assertIntervals(text, intervals, slack = 0) {
  const shown = [...text.replaceAll("\u2212", "-").matchAll(/\((-?\d+\.\d{2,}),\s+(-?\d+\.\d{2,})\)/g)];
  const agrees = (printed, value) => Math.abs(printed - value) <= slack + 0.5001 * 10 ** -printed.split(".")[1].length;
  for (const [low, high] of intervals) {
    assert.ok(shown.some((found) => agrees(found[1], low) && agrees(found[2], high)), `(${low}, ${high}) is not in:\n${text}`);
  }
}

async function until(holds) {
  for (let tries = 0; tries < 200 && !holds(); tries++) await pause(100);
  assert.ok(holds(), `${holds}`);
}

async function assertUsable(user) {
  assert.deepEqual(await user.seriousFindings(), []);
  assert.ok(await user.page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), "the page is too wide");
  assert.equal(await user.page.locator(".shiny-output-error:not(:empty)").count(), 0);
  assert.deepEqual(user.faults, []);
}

// Returns the Word report's text.
async function assertTakeAway(user, intervals) {
  await user.step("take_away");
  const report = run("pandoc", "--to=plain", "--wrap=none", await user.download("take_away-estimation_word", folder));
  assertIntervals(report, intervals);
  assertIntervals(run("Rscript", await user.download("take_away-script", folder)), intervals);
  return report;
}

test("ENRICH, typed in, gives the paper's Table 1, and can be planned", async () => {
  const user = await app.visit();
  await user.type("design-subgroups", "Lobar\nBasal ganglia");
  await user.type("design-shares", "1/2\n0.4");
  await user.sees("#design-shares_problem", "add up to 90%");
  await assertUsable(user);
  await user.type("design-shares", "1/2\n1/2");
  await user.sees("#design-words", "Basal ganglia");

  await user.page.focus(".step-link[data-step=analyse]");
  await user.page.keyboard.press("Enter");
  const rows = ["Stage\tSubgroup\tEstimate", "1\tLobar\t0.113", "1\tBasal ganglia\t0.013", "2\tLobar\t0.155", "2\tBasal ganglia\t-0.064"];
  await user.type("analyse-estimates", rows.slice(0, 3).join("\n"));
  await user.sees("#analyse-result", "The trial goes on");
  await user.type("analyse-estimates", rows.join("\n"));
  await user.sees("#analyse-scope_problem", "Please say which");
  await user.page.getByLabel("The second stage's patients alone").check();
  await user.sees("#analyse-result", "The trial ran to its end");
  const table1 = [
    [-0.079, 0.131], [-0.078, 0.132], [-0.024, 0.138],
    [-0.028, 0.24], [-0.025, 0.24], [0.012, 0.242],
    [-0.2, 0.093], [-0.198, 0.094], [-0.128, 0.102],
  ];
  // The paper's printed inputs give its limits to 0.001.
  assertIntervals(await user.page.innerText("#analyse-result"), table1, 0.0005);
  await assertUsable(user);

  await user.step("plan");
  await user.type("plan-nsim", "500");
  await user.page.click("#plan-simulate");
  await user.sees("#plan-overview", "simulated patients");
  await user.type("plan-rate", "10");
  await user.sees("#plan-state", "Out of date");
  await user.page.click("#plan-simulate");
  await user.sees("#plan-overview", "Months");
  await user.page.getByText("Each scenario in full").click();
  await user.sees("#plan-simulation", "500 simulated trials");
  await user.type("plan-seed", "2");
  await user.sees("#plan-state", "Out of date");
  await assertUsable(user);
  await user.page.close();
});

test("a closed test shows its chances at a look, and each claim at its end", async () => {
  const user = await app.visit();
  await user.page.click("#design-example_closed");
  await user.sees("#design-words", "This level is proved");
  await assertUsable(user);
  await user.step("analyse");
  await user.sees("#analyse-result", "The chance of a claim");
  await assertUsable(user);
  await user.step("take_away");
  const report = run("pandoc", "--to=plain", "--wrap=none", await user.download("take_away-committee_word", folder));
  assert.match(report, /continue with the full population[^]*full & positive[^]*\(the rule\)/);
  await user.step("analyse");
  const rows = ["look, subgroup, cumulative estimate", "1, positive, 0.31", "1, negative, 0.16", "2, positive, 0.3", "2, negative, -0.05"];
  await user.type("analyse-estimates", rows.join("\n"));
  await user.sees("#analyse-result", "succeeded in positive at the final analysis");
  await user.sees("#analyse-result", "full is not claimed");
  await assertUsable(user);

  await user.step("plan");
  await user.type("plan-power", "70%");
  await user.page.getByLabel("When the looks come").uncheck();
  await user.page.getByLabel("The boundaries for futility").uncheck();
  await user.page.click("#plan-improve");
  await user.sees("#plan-improved", "fewer patients than the given design");
  await assertUsable(user);
  await user.page.click("#plan-adopt");
  await user.sees("#plan-improved", "Adopted");
  await user.step("design");
  await user.sees("#design-words", /Patients: 2\d\d \/ 5\d\d/);
  await user.page.close();
});

test("after bad files, a Windows file with semicolons goes through to a report and a script", async () => {
  const user = await app.visit(tablet);
  await user.type("design-subgroups", `sévère\n${tag}`);
  await user.sees("#design-words", tag);
  await user.step("analyse");
  writeFileSync(join(folder, "huge.csv"), "");
  truncateSync(join(folder, "huge.csv"), 101 * 2 ** 20);
  await user.page.setInputFiles("#analyse-file", join(folder, "huge.csv"));
  await user.sees("#analyse .too-large", "the limit is 100 MB");
  await user.page.setInputFiles("#analyse-file", join(folder, "disguised.csv"));
  await user.sees("#analyse-file_problem", "not a kind of file");
  await user.page.setInputFiles("#analyse-file", join(folder, "measured.csv"));
  await user.sees("#analyse-encoding_problem", "alphabet");
  await user.page.selectOption("#analyse-encoding", "CP1252");
  await user.page.selectOption("#analyse-outcome_column", "score µg");
  await user.sees("#analyse-result", "Thérapie will be compared with the control, Placebo");
  await assertUsable(user);
  await user.confirm("higher");
  await user.sees("#analyse-result", "Thérapie minus Placebo");
  await user.sees("#analyse-result th", tag);
  await assertUsable(user);

  const report = await assertTakeAway(user, expected.measured);
  const checksum = createHash("sha256").update(readFileSync(join(folder, "measured.csv"))).digest("hex");
  for (const part of [tag, "measured.csv", checksum, "Outcome: score µg", "300 of 300"]) assert.ok(report.includes(part), part);
  await assertUsable(user);
  await user.page.close();
});

test("a workbook with dates goes through, and its settings give another visitor the same", async () => {
  const first = await app.visit();
  await first.page.click("#design-example_survival");
  await first.sees("#design-words", "hazard ratio");
  await first.page.selectOption("#design-boundary", "none");
  await first.page.selectOption("#design-rule", "futility");
  await first.type("design-threshold", "0.9");
  await first.type("design-sizes", "120, 300");
  await first.sees("#design-words", "120 / 300");
  await first.step("analyse");
  await first.page.setInputFiles("#analyse-file", join(folder, "timed.xlsx"));
  await first.sees("#analyse-cuts_problem", "Give the date");
  await first.type("analyse-cuts", "30 June 2022\n31/03/2024");
  await first.confirm("lower");
  await first.sees("#analyse-result", "Drug over Control");
  assert.match(await assertTakeAway(first, expected.timed), /Events \/ patients by arm/);
  const settings = await first.download("take_away-settings", folder);

  const second = await app.visit();
  await second.sees("#design-words", "basal_ganglia");
  await second.page.setInputFiles("#design-settings_file", settings);
  await second.sees("#design-words", "hazard ratio");
  await second.step("analyse");
  await second.sees("#analyse-file_problem", "Choose the file");
  await second.page.setInputFiles("#analyse-file", join(folder, "timed.xlsx"));
  await second.sees("#analyse-result", "Drug over Control");
  assertIntervals(await second.page.innerText("#analyse-result"), expected.timed);
  await second.step("take_away");
  const saved = readFileSync(settings, "utf8");
  assert.equal(readFileSync(await second.download("take_away-settings", folder), "utf8"), saved);
  assert.deepEqual([...first.faults, ...second.faults], []);

  const uploads = () => readdirSync(serverFiles, { recursive: true }).filter((name) => /[.](csv|xlsx|json)$/.test(name));
  assert.equal(uploads().length, 2);
  await Promise.all([first.page.close(), second.page.close()]);
  await until(() => uploads().length === 0);
});

test("an unknown outcome, a doubtful column and a wrong direction each stop short of a verdict", async () => {
  const user = await app.visit();
  const seesNoVerdict = async (text) => {
    await user.sees("#analyse-result", text);
    assert.equal(await user.page.locator("#analyse .verdict").count(), 0);
  };
  await user.page.selectOption("#design-endpoint", "risk_difference");
  await user.type("design-control_risk", "30%");
  await user.step("analyse");
  await user.page.setInputFiles("#analyse-file", join(folder, "unknown.csv"));
  await seesNoVerdict("Choose the column");
  assert.equal(await user.page.inputValue("#analyse-arm_column"), "");
  await user.page.selectOption("#analyse-arm_column", "group");
  await user.page.check("#analyse-event [value=Yes]");
  await user.page.check("#analyse-no_event [value=No]");
  await seesNoVerdict("Say what “Unknown” means");
  await user.page.check("#analyse-no_outcome [value=Unknown]");
  await seesNoVerdict("Left out 30 patients");
  await user.confirm("lower");
  await seesNoVerdict("You said that fewer events are better");
  await assertUsable(user);
  await user.confirm("higher");
  await user.sees("#analyse .verdict", "ran to its end");
  assertIntervals(await user.page.innerText("#analyse-result"), expected.known);
  await user.page.close();
});

test("a reload or a lost connection keeps all but the file, and only in that tab", async () => {
  const user = await app.visit();
  await user.type("design-sd", "0.45");
  await user.page.selectOption("#design-boundary", "pocock");
  await user.sees("#design-words", "Boundaries");
  await user.step("plan");
  await user.type("plan-nsim", "200");
  await user.page.click("#plan-simulate");
  await user.page.getByText("Each scenario in full").click();
  await user.sees("#plan-simulation", "200 simulated trials");
  await user.step("analyse");
  await user.page.setInputFiles("#analyse-file", join(folder, "plain.csv"));
  await user.confirm("higher");
  await user.sees("#analyse-result", "Overall");
  const result = await user.page.innerText("#analyse-result");

  await user.page.reload();
  await user.sees("#analyse-file_problem", "Choose plain.csv again");
  await user.page.setInputFiles("#analyse-file", join(folder, "plain.csv"));
  await user.sees("#analyse-result", "Overall");
  assert.equal(await user.page.innerText("#analyse-result"), result);
  await user.step("plan");
  await user.sees("#plan-simulation", "200 simulated trials");
  await user.step("design");
  assert.equal(await user.page.inputValue("#design-sd"), "0.45");

  await user.page.evaluate(() => Shiny.shinyapp.$socket.close());
  await user.sees("#lost", "The connection is lost");
  await user.type("design-sizes", "220, 330");
  await user.page.click("#lost button");
  await user.sees("#design-words", "330");
  await assertUsable(user);

  const { cookies, origins } = await user.page.context().storageState();
  assert.deepEqual([...cookies, ...origins], []);
  await user.page.close();
});

test("a long simulation keeps nobody waiting, and ends when it is cancelled or its visitor leaves", async () => {
  const workers = () => run("ps", "-A", "-o", "ppid=,comm=").split("\n").filter((line) => line.match(`^ *${app.server.pid} .*R$`));
  const first = await app.visit();
  await first.step("plan");
  await first.type("plan-scenarios", "0.1, 0.1\n".repeat(20));
  await first.type("plan-nsim", "1000000");
  await first.page.click("#plan-simulate");
  await first.sees("#plan-simulate_work", /\d% ?, \d+ s/);

  const second = await app.visit();
  await second.step("analyse");
  await second.sees("#analyse .verdict", "ran to its end");
  assert.equal(workers().length, 1);
  await assertUsable(first);

  await first.page.click("#plan-simulate_work_cancel");
  await first.sees("#plan-problem", "Cancelled");
  assert.equal(workers().length, 0);
  await first.page.click("#plan-simulate");
  await until(() => workers().length === 1);
  await Promise.all([first.page.close(), second.page.close()]);
  await until(() => workers().length === 0);
  assert.doesNotMatch(app.server.log, /Error|Warning/);
});

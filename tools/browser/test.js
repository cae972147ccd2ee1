// The page as its users meet it. tools/test.sh runs this on the installed package.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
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
  await user.sees("#plan-simulation", "500 simulated trials");
  await user.type("plan-seed", "2");
  await user.sees("#plan-state", "Out of date");
  await assertUsable(user);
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
  await user.sees("#analyse-result", "Thérapie minus Placebo");
  await user.sees("#analyse-result th", tag);
  await assertUsable(user);

  assert.ok((await assertTakeAway(user, expected.measured)).includes(tag));
  await assertUsable(user);
  await user.page.close();
});

test("a workbook with dates goes through, and its settings give another visitor the same", async () => {
  const first = await app.visit();
  await first.page.click("#design-example_survival");
  await first.sees("#design-words", "hazard ratio");
  await first.step("analyse");
  await first.page.setInputFiles("#analyse-file", join(folder, "timed.xlsx"));
  await first.sees("#analyse-cuts_problem", "Give the date");
  await first.type("analyse-cuts", "30 June 2022\n31/03/2024");
  await first.sees("#analyse-result", "Drug over Control");
  assert.match(await assertTakeAway(first, expected.timed), /patients count events/);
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
  for (let tries = 0; tries < 300 && uploads().length > 0; tries++) await pause(100);
  assert.deepEqual(uploads(), []);
  assert.doesNotMatch(app.server.log, /Error|Warning/);
});

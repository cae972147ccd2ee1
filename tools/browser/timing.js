// Prints a line a round: the page's seconds for a changed confidence level, and those of the same
// calls and plots in R alone. tools/benchmark-app.R runs it from the top of the checkout.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { start } from "./page.js";

const warmUps = 3;
const rounds = 11;

// Runs in the browser.
async function secondsToShow(level) {
  const pictures = () => [...document.querySelectorAll("#analyse-forest img, #analyse-path img")];
  const shown = () => document.querySelector("#analyse-result").textContent.includes(`${100 * level}% confidence`);
  const [before, begun] = [pictures()[0].src, performance.now()];
  $("#analyse-level").val(level).trigger("change");
  // Shiny sends all outputs in one message, and the path does not change with the level.
  while (!shown() || pictures()[0].src === before) await new Promise((resolve) => setTimeout(resolve, 5));
  await Promise.all(pictures().map((picture) => picture.decode()));
  return (performance.now() - begun) / 1000;
}

const app = await start();
const baseline = spawn("Rscript", ["-e", "source('tools/benchmark-app.R'); serve_baseline()"]);
try {
  const user = await app.visit();
  await user.step("analyse");
  await user.page.locator("#analyse-path img").waitFor();
  for (let round = -warmUps; round < rounds; round++) {
    const level = round % 2 ? "0.9" : "0.95";
    const page = await user.page.evaluate(secondsToShow, level);
    baseline.stdin.write(`${level}\n`);
    const [alone] = await once(baseline.stdout, "data");
    if (round >= 0) console.log(page, Number(alone));
  }
} finally {
  baseline.stdin.end();
  await app.stop();
}

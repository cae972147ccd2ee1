// Prints the seconds from the upload of the file given until a new page shows its result, and that
// server's peak bytes (Linux only). tools/benchmark-app.R runs it.
import { readFileSync } from "node:fs";
import { start } from "./page.js";

const [small, large] = process.argv.slice(2);
const app = await start();
try {
  const user = await app.visit();
  await user.step("analyse");
  async function secondsToResult(file) {
    const begun = performance.now();
    await user.page.setInputFiles("#analyse-file", file);
    await user.confirm("higher");
    await user.page.waitForFunction(() => document.querySelector("#analyse .verdict"));
    return (performance.now() - begun) / 1000;
  }
  // It loads the packages, as the baseline's first call does.
  await secondsToResult(small);
  await user.settled();
  const seconds = await secondsToResult(large);
  console.log(seconds, 1024 * readFileSync(`/proc/${app.server.pid}/status`, "utf8").match(/VmHWM:\s*(\d+)/)[1]);
} finally {
  await app.stop();
}

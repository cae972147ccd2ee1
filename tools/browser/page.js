// Serves the installed package's page on the loopback address, and drives it in Chromium.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import axe from "axe-core";
import { chromium } from "playwright-core";

// Debian's launcher adds flags that reach for other hosts, so its binary comes first.
function findChromium() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const found = [process.env.CHROMIUM, "/usr/lib/chromium/chromium", ...onPath].find((path) => path && existsSync(path));
  if (!found) throw new Error("No Chromium: install it, or set CHROMIUM to its path.");
  return found;
}

function serve(env) {
  const server = spawn("Rscript", ["-e", "cumau::cumau_app(host = '127.0.0.1', launch.browser = FALSE)"], {
    env: { ...process.env, ...env },
  });
  const served = { log: "", pid: server.pid, stop: () => server.kill() };
  return new Promise((resolve, reject) => {
    server.stderr.on("data", (text) => {
      served.log += text;
      served.url = served.log.match(/Listening on (\S+)\n/)?.[1];
      if (served.url) resolve(served);
    });
    server.on("exit", () => reject(new Error(`The page did not start:\n${served.log}`)));
  });
}

export async function start(env = {}) {
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  });
  const server = await serve(env).catch(async (failure) => {
    await browser.close();
    throw failure;
  });
  return {
    server,
    visit: (viewport) => visit(browser, server.url, viewport),
    stop: () => browser.close().finally(server.stop),
  };
}

// A new visitor. `faults` collects script errors, failed requests and requests to other hosts.
async function visit(browser, url, viewport = { width: 1280, height: 900 }) {
  const page = await browser.newPage({ viewport });
  page.setDefaultTimeout(90_000);
  const faults = [];
  page.on("pageerror", (error) => faults.push(`script: ${error.message}`));
  page.on("console", (message) => message.type() === "error" && faults.push(`console: ${message.text()}`));
  page.on("dialog", (dialog) => faults.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
  page.on("response", (reply) => reply.status() >= 400 && faults.push(`${reply.status()}: ${reply.url()}`));
  page.on("request", (request) => {
    if (!request.url().startsWith(url) && !request.url().startsWith("data:")) faults.push(`other host: ${request.url()}`);
  });
  page.on("requestfailed", (request) => {
    // Chromium reports a download as an aborted navigation.
    if (!request.url().includes("/download/")) faults.push(`failed: ${request.url()}`);
  });
  await page.goto(url);
  const user = actions(page);
  await user.sees("#design-words", "Patients");
  return { page, faults, ...user };
}

function actions(page) {
  const settled = () =>
    page.waitForFunction(() => {
      const isShown = (element) => element.parentElement.offsetParent !== null;
      return !document.documentElement.classList.contains("shiny-busy") && ![...document.querySelectorAll(".recalculating")].some(isShown);
    });
  return {
    settled,
    async sees(selector, text) {
      await page.locator(selector).filter({ hasText: text }).first().waitFor().catch(async () => {
        throw new Error(`${selector} never showed ${text}, but: ${await page.locator(selector).allInnerTexts()}`);
      });
    },
    async step(name) {
      await page.click(`.step-link[data-step=${name}]`);
      await page.locator(`#${name} h2`).waitFor();
    },
    async type(id, text) {
      await page.fill(`#${id}`, text);
      await page.locator(`#${id}`).blur();
    },
    confirm: (better) => page.click(`#analyse-confirm_${better}`),
    // A report's button writes it first.
    async download(id, folder) {
      const link = page.locator(`#${id}[href*="download"], #${id}_write`);
      const [download] = await Promise.all([page.waitForEvent("download"), link.click()]);
      const path = join(folder, download.suggestedFilename());
      await download.saveAs(path);
      return path;
    },
    async seriousFindings() {
      await settled();
      await page.evaluate(axe.source);
      const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
      return violations
        .filter(({ impact }) => ["serious", "critical"].includes(impact))
        .map(({ id, nodes }) => `${id}: ${nodes.map(({ target }) => target).join(", ")}`);
    },
  };
}

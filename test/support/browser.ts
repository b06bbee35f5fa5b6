import { pathToFileURL } from "node:url";
import { type Browser, chromium } from "playwright-core";
import { findTool } from "../../host/run.js";

export function launchBrowser() {
  const executablePath = findTool("chromium") ?? findTool("chromium-browser");
  if (executablePath === undefined) throw new Error("chromium is not on PATH; install Debian's chromium");
  const offline = ["quic", "background-networking", "component-update", "sync", "gpu"];
  return chromium.launch({ executablePath, args: offline.map((feature) => `--disable-${feature}`) });
}

/** Opens a file, and gathers every error of the page and every request that it makes. */
export async function openPage(browser: Browser, path: string) {
  const page = await browser.newPage({ viewport: { width: 1240, height: 800 } });
  const problems: string[] = [];
  const url = pathToFileURL(path).href;
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => problems.push(message.text()));
  page.on("request", (request) => {
    if (request.url() !== url && !request.url().startsWith("data:")) problems.push(request.url());
  });
  await page.goto(url, { timeout: 120_000 });
  return { page, problems };
}

import { statSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { launchBrowser, openPage } from "../../support/browser.js";
import { mlb } from "../../support/cli.js";
import { HEADER, traceFile } from "../../support/cores.js";
import { scratchDirectory, scratchFile } from "../../support/scratch.js";
import { writeWideTrace } from "../../support/wide-trace.js";

let browser: Awaited<ReturnType<typeof launchBrowser>>;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

async function report(...args: string[]) {
  const path = join(scratchDirectory(), "report.html");
  const { code, stdout } = await mlb(...args, "--json", "--report", path);
  expect(code).toBe(0);
  return { ...(await openPage(browser, path)), stdout, path };
}

const marks = (page, description) =>
  page.locator(`#placement g[aria-description="${description}"] :is(rect, path)`);
const swapsDrawn = async (page) =>
  (await marks(page, "swaps").allTextContents()).reduce((sum, title) => sum + Number.parseInt(title, 10), 0);

it("draws tasks, intensive CPUs, swaps, the three series and each policy's runtimes", async () => {
  const { page, problems, stdout } = await report("simulate", "i7-2600-mix1", "--param", "variant=repaired");
  const { swaps, peakIntensive, tasks } = JSON.parse(stdout);
  expect(await page.title()).toBe("Simulated: i7-2600-mix1 under mlb, seed 1");
  const drawn = (await marks(page, "tasks").allTextContents()).map((title) => title.split(" on CPU")[0]);
  expect(new Set(drawn)).toEqual(new Set(tasks.map(({ name, pid }) => `${name} ${pid}`)));
  expect(await marks(page, "intensive CPUs").count()).toBe(peakIntensive);
  expect(swaps).toBeGreaterThan(0);
  expect(await swapsDrawn(page)).toBe(swaps);
  expect(await page.locator('#series g[aria-label="line"] path').count()).toBe(3);
  expect(await page.locator('#totals g[aria-label="bar"] rect').count()).toBe(8 * 3);
  expect(await page.textContent("#totals")).toContain(`${tasks[0].runtimeSeconds.toFixed(1)} s, gain`);
  expect(problems).toEqual([]);
});

it("names each cache, and shades a CPU from the step that listed it", async () => {
  const { page, problems } = await report("simulate", "suite-ccd-crowded", "--duration", "9");
  expect(await page.locator('#placement g[aria-description="caches"] text').allTextContents()).toEqual(
    [0, 8, 16, 24].map((id) => `LLC ${id}`),
  );
  const [band, task] = await Promise.all(
    ["intensive CPUs", "tasks"].map((name) => marks(page, name).first().boundingBox()),
  );
  expect([await marks(page, "intensive CPUs").count(), band.x > task.x, problems]).toEqual([8, true, []]);
});

it("shades nothing under cfs", async () => {
  const { page, problems } = await report("simulate", "dynamic", "--policy", "cfs");
  expect(await marks(page, "tasks").count()).toBeGreaterThan(16);
  expect([await marks(page, "intensive CPUs").count(), await swapsDrawn(page), problems]).toEqual([0, 0, []]);
});

it("keeps names as text", async () => {
  const names = ["</script><img src=x onerror=alert(1)>", "<!--<script>", "{{data}} $& \u2028", "__proto__"];
  const tasks = names.map((name) => ({ program: "lbm", name }));
  const body = { mlbScenario: 1, description: names[0], durationSeconds: 40, tasks };
  const { page, problems } = await report("simulate", scratchFile("<b>.json", JSON.stringify(body)));
  expect(await page.locator("img, b").count()).toBe(0);
  expect(await page.textContent("h1")).toContain("<b>.json");
  expect(await page.textContent("#note")).toBe(names[0]);
  for (const id of ["#placement", "#totals"]) {
    for (const name of names) expect(await page.textContent(id)).toContain(name.replace("\u2028", "\\u2028"));
  }
  expect(problems).toEqual([]);
});

it("draws a comparison, with its table and an interval for each figure, and keeps names as text", async () => {
  const name = "<img src=x onerror=alert(1)>.json";
  const body = { mlbScenario: 1, durationSeconds: 20, tasks: [{ program: "lbm", name: "</script><b>" }] };
  const scenarios = [scratchFile(name, JSON.stringify(body)), "suite-underload"];
  const { page, problems } = await report("compare", ...scenarios, "--param", "migrationBudget=0");
  const rows = await page.locator("#table tr").allTextContents();
  expect(rows.slice(1)).toEqual([expect.stringContaining(name), expect.stringMatching(/(same|unclear): /)]);
  expect(await page.locator('#charts g[aria-label="dot"] circle').count()).toBe(2 * (1 + 3 + 2));
  expect([await page.locator("img, b").count(), problems]).toEqual([0, []]);
});

it("gives each interval the room of its length, and draws a sleeper thinner", async () => {
  const interval = (durationNs, cpu) => {
    const counts = { runtimeNs: durationNs / 2, traffic: durationNs / 1e4 };
    const tasks = [
      { pid: 1, cpu, ...counts },
      { pid: 2, cpu: 2, awakePercent: 50, ...counts },
    ];
    return { durationNs, cpus: "0-2", bufferFull: 0, traffic: 2 * counts.traffic, tasks };
  };
  // Pid 1 is on CPU 0 in three intervals of four, which are too short to see.
  const round = [...Array(3).fill(interval(1e7, 0)), interval(4e9, 1)];
  const { page, problems } = await report("replay", traceFile(HEADER, ...Array(300).fill(round).flat()));
  expect(await marks(page, "tasks").allTextContents()).toEqual([
    "pid 1 on CPU 1, intensity 200",
    "pid 2 on CPU 2, intensity 200, awake 50% of the time",
  ]);
  const [steady, sleeper] = await Promise.all([0, 1].map((at) => marks(page, "tasks").nth(at).boundingBox()));
  expect([sleeper.height / steady.height, problems]).toEqual([expect.closeTo(0.5, 1), []]);
});

it("says so when no interval ended", async () => {
  const { page, problems } = await report("simulate", "dynamic", "--duration", "1");
  expect([await page.isVisible("#empty"), await page.isVisible("#over-time"), problems]).toEqual([
    true,
    false,
    [],
  ]);
});

it("stays small and readable at 64 CPUs and 10,000 intervals, and zooms", async () => {
  const trace = join(scratchDirectory(), "wide.jsonl");
  const { swaps } = writeWideTrace(trace);
  const { page, problems, path } = await report("replay", trace);
  expect(statSync(path).size).toBeLessThan(4e6);
  expect(await page.locator('#placement g[aria-label="y-axis tick label"] text').count()).toBe(64);
  expect(await swapsDrawn(page)).toBe(swaps);
  const widths = await marks(page, "tasks").evaluateAll((all) => all.map((rect) => rect.width.baseVal.value));
  expect(widths.filter((width) => width < 3).length / widths.length).toBeLessThan(0.05);
  expect(await page.textContent("#sampling")).toContain("one interval in 56");

  const chart = page.locator("#series > svg").first();
  await chart.dragTo(chart, { sourcePosition: { x: 500, y: 60 }, targetPosition: { x: 560, y: 60 } });
  expect(await page.textContent("#sampling")).toContain("one interval in 8");
  expect(await swapsDrawn(page)).toBeLessThan(swaps);
  await page.click("#reset");
  expect(await swapsDrawn(page)).toBe(swaps);
  expect(problems).toEqual([]);
});

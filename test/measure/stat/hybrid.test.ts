// The rows are worked out as perf does: a count, times the time enabled, over the time running.
import { describe, expect, test } from "vitest";
import { metrics } from "../support.js";

const title = (target: string) => `\n Performance counter stats for '${target}':\n\n`;

/** A counter that counted `count` while it ran for `ran` of the `enabled` seconds. */
const counter = (event: string, count: number, ran: number, enabled = 10, thread = "") => ({
  event,
  thread,
  value: Math.round((count * enabled) / ran),
  ns: Math.round(ran * 1e9),
  percent: (100 * ran) / enabled,
});

const csv = (time: string, { thread, value, event, ns }, percent: number, variance = "") =>
  `${time && `${time},`}${thread && `${thread},`}${value},,${event},${variance}${ns},${percent.toFixed(2)},,\n`;
const text = (time: string, { thread, value, event, percent }, variance = "") =>
  `${time} ${thread}   ${value.toLocaleString("en-US")}      ${event}   ${variance}  (${percent.toFixed(2)}%)\n`;
const json = (time: string, { thread, value, event, ns, percent }) =>
  `{${time && `"interval" : ${time}, `}${thread && `"thread" : "${thread}", `}"counter-value" : "${value}.000000", ` +
  `"unit" : "", "event" : "${event}", "event-runtime" : ${ns}, "pcnt-running" : ${percent.toFixed(2)}}\n`;

const END = "10.000000000";
const each = (print) => (rows) => rows.map(print).join("");
const LAYOUTS = {
  text: (rows, target = "./solver") =>
    `${title(target)}${each((row) => text("", row))(rows)}\n ${END} seconds time elapsed\n`,
  "text with -r": (rows, target = "./solver") =>
    title(target).replace("':", "' (3 runs):") + each((row) => text("", row, "( +-  1.25% )"))(rows),
  "text with -I": each((row) => text(END, row)),
  CSV: each((row) => csv("", row, row.percent)),
  "CSV with -r": each((row) => csv("", row, row.percent, "1.25%,")),
  "CSV with -I": each((row) => csv(END, row, row.percent)),
  "CSV with whole percentages": each((row) => csv(END, row, Math.floor(row.percent))),
  JSON: each((row) => json("", row)),
  "JSON with -I": each((row) => json(END, row)),
};

const [CORE, ATOM] = ["cpu_core/cache-misses/", "cpu_atom/cache-misses/"];
const TASK = [counter(ATOM, 1e7, 0.2), counter(CORE, 9.8e8, 9.8)];
const trafficOf = async (file: string, ...flags: string[]) =>
  (await metrics(file, ...flags)).intervals.map(({ traffic }) => traffic);

test("one task is 990,000,000 lines, and not the sum of its rows", async () => {
  const { intervals, stderr } = await metrics(LAYOUTS.text(TASK));
  expect(TASK.map(({ value }) => value)).toEqual([5e8, 1e9]);
  expect(intervals).toMatchObject([{ traffic: 990_000_000, bytesPerSecond: 6336e6 }]);
  expect(stderr).toContain("each is weighted by its share");
  expect(stderr).not.toContain("multiplexed");
});

describe.each(Object.entries(LAYOUTS))("%s", (_name, print) => {
  test("a task's rows give what was counted", async () => {
    expect(await trafficOf(print(TASK))).toEqual([9.9e8]);
    expect(await trafficOf(print([counter(ATOM, 5000, 0.05), counter(CORE, 99_500, 9.95)]))).toEqual([
      104_500,
    ]);
  });

  test("each thread is weighted on its own", async () => {
    const rows = [
      counter(ATOM, 100, 1, 10, "a-1"),
      counter(ATOM, 300, 3, 4, "a-2"),
      counter(CORE, 9000, 9, 10, "a-1"),
      counter(CORE, 50, 1, 4, "a-2"),
    ];
    expect(await trafficOf(print(rows, "1234"))).toEqual([9450]);
  });

  test("so is every event of a figure, even one that a core type lacks or that was multiplexed", async () => {
    const both = (event: string, atom: number, core: number, share = 1) => [
      counter(`cpu_atom/${event}/u`, atom * share, 2 * share),
      counter(`cpu_core/${event}/u`, core * share, 8 * share),
    ];
    const rows = [
      ...both("cache-misses", 200, 800),
      ...both("cache-references", 3200, 800, 0.5),
      ...both("cycles", 2000, 8000),
      ...both("stalled-cycles-backend", 1600, 2400),
      counter("cpu_core/f/u", 4000, 8),
    ];
    expect((await metrics(print(rows), "--full-event", "f")).intervals).toMatchObject([
      { traffic: 1000, bufferFull: 4000, levelPpm: 4e6, sensitivity: expect.closeTo(0.75 * 0.4) },
    ]);
  });

  test.each([
    ["at 100%", [counter(ATOM, 100, 80, 80), counter(CORE, 900, 160, 160)]],
    ["multiplexed", [counter(ATOM, 25, 20, 80), counter(CORE, 225, 40, 160)]],
    ["multiplexed by half", [counter(ATOM, 50, 40, 80), counter(CORE, 450, 80, 160)]],
    [
      "multiplexed by half, on as many CPUs of each type",
      [counter(ATOM, 50, 40, 80), counter(CORE, 450, 40, 80)],
    ],
  ])("system-wide rows add up: %s", async (_name, rows) => {
    expect(await trafficOf(print(rows, "system wide"))).toEqual([1000]);
  });
});

test("a title or the run times tell CPUs whose shares happen to make 100%", async () => {
  const rows = [counter(ATOM, 40, 32, 80), counter(CORE, 540, 96, 160)];
  for (const file of [
    LAYOUTS.text(rows, "system wide"),
    LAYOUTS.text(rows, "CPU(s) 0-23"),
    LAYOUTS.CSV(rows),
  ])
    expect(await trafficOf(file)).toEqual([1000]);
  expect(await trafficOf(LAYOUTS["text with -I"](rows), "--scope", "system")).toEqual([1000]);
});

test("they tell a task that spent half of its time on each type, too", async () => {
  const rows = [counter(ATOM, 100, 5), counter(CORE, 900, 5)];
  for (const file of [LAYOUTS.text(rows), LAYOUTS["CSV with -I"](rows)])
    expect(await trafficOf(file)).toEqual([1000]);
});

test("each interval has its own weights", async () => {
  const file =
    each((row) => text(END, row))([counter(ATOM, 100, 5), counter(CORE, 900, 5)]) +
    each((row) => text("20.000000000", row))(TASK) +
    `30.000000000  <not counted>      ${ATOM}  (0.00%)\n30.000000000  77      ${CORE}\n`;
  expect(await trafficOf(file)).toEqual([1000, 9.9e8, 77]);
});

test("a core type that is named gives its own part", async () => {
  const file = LAYOUTS.text(TASK);
  expect(await trafficOf(file, "--traffic-event", ATOM)).toEqual([1e7]);
  expect(await trafficOf(file, "--traffic-event", ATOM, "--traffic-event", CORE)).toEqual([9.9e8]);
});

test("Arm's core types are weighted, and memory controllers are not", async () => {
  const file = (first: string, second: string) =>
    LAYOUTS.text(TASK).replace("cpu_atom", first).replace("cpu_core", second);
  expect(await trafficOf(file("armv8_cortex_a55", "armv8_cortex_a76"))).toEqual([9.9e8]);
  expect(await trafficOf(file("uncore_imc_0", "uncore_imc_1"))).toEqual([1.5e9]);
});

test("a task whose every event was multiplexed is told by its title, its run times, or --scope", async () => {
  const rows = [counter(ATOM, 50, 1), counter(CORE, 450, 4)];
  expect(await trafficOf(LAYOUTS["CSV with -I"](rows))).toEqual([1000]);
  expect(await trafficOf(LAYOUTS.text(rows))).toEqual([1000]);
  const untitled = LAYOUTS["text with -I"](rows);
  expect(await trafficOf(untitled, "--scope", "task")).toEqual([1000]);
  expect((await metrics(untitled)).stderr).toMatch(/overstates.*--scope task/);
});

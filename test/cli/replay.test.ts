import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { mlb } from "../support/cli.js";
import { ALGORITHM_CASES, scratchFile } from "../support/scratch.js";

const HEADER = {
  mlbTrace: 1,
  source: "written",
  params: { inclinationPpm: 770_000, baselinePpm: 540_000, window: 1 },
  state: [{ domain: 0, window: [], intensive: [0] }],
};
const task = (pid, comm, cpu, traffic) => ({ pid, comm, cpu, runtimeNs: 2e9, traffic });
const INTERVAL = {
  timeNs: 4e9,
  durationNs: 4e9,
  cpus: "0-1",
  bufferFull: 4e8,
  traffic: 4e8,
  tasks: [
    task(1, "lbm", 0, 2e8),
    task(2, "na\u001bmd", 0, 6e5),
    task(3, "soplex", 1, 197e6),
    task(4, "sjeng", 1, 24e5),
  ],
};
const traceOf = (...records) =>
  scratchFile("t.jsonl", records.map((each) => JSON.stringify(each)).join("\n"));

it("explains a decision by the paper's lines", async () => {
  expect((await mlb("replay", traceOf(HEADER, INTERVAL))).stdout.split("\n")).toEqual([
    "# written trace",
    "interval 1 (line 2), at 4.000 s, domain 0, CPUs 0-1",
    "  Eq.1    level 1 = 400000000 buffer-full / 400000000 traffic",
    "  L2      Equation 4 gives 1; over the window, 1 predicted",
    "  L3      average intensity 50000 over 4 of 4 tasks",
    "  L9      the source is the CPU of soplex 3 (intensity 98500)",
    "  L39     swap soplex 3 (intensity 98500) on CPU 1 with na\\u001bmd 2 (intensity 300) on CPU 0: an intensive task belongs on an intensive CPU",
    "  L20     stop, source-drained: the source has no movable intensive task left. Intensive CPUs: 0",
    "",
  ]);
});

it("prints the decisions of the worked examples, and has words for every stop and action", async () => {
  const parse = (text) =>
    text
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
  const expected = parse(readFileSync(ALGORITHM_CASES, "utf8")).flatMap(({ decision }) => decision ?? []);
  expect(parse((await mlb("replay", ALGORITHM_CASES, "--json")).stdout)).toMatchObject(expected);
  const { stdout } = await mlb("replay", ALGORITHM_CASES);
  for (const { stop } of expected) expect(stdout).toMatch(new RegExp(`(L\\d+|§3) +stop, ${stop}: `));
  for (const words of [/L4-6 .*demote/, /L14-16 .*promote/, /L23-25 .*promote/])
    expect(stdout).toMatch(words);
});

it("takes a platform's constants in place of the trace's", async () => {
  const { stdout } = await mlb("replay", traceOf(HEADER, INTERVAL), "--json", "--platform", "e5-2690");
  expect(JSON.parse(stdout)).toMatchObject({ raw: 2, line: 2, domain: 0 });
});

it("prints what comes before a bad line, names that line, and writes no report", async () => {
  const trace = traceOf(HEADER, INTERVAL, { ...INTERVAL, durationNs: 0 });
  const report = join(dirname(trace), "r.html");
  const { code, stdout, stderr } = await mlb("replay", trace, "--report", report);
  expect([code, existsSync(report)]).toEqual([2, false]);
  expect(stdout).toContain("interval 1 ");
  expect(stderr).toContain("t.jsonl:3: durationNs");
});

it("writes a report, but never over the trace", async () => {
  const trace = traceOf(HEADER, INTERVAL);
  expect((await mlb("replay", trace, "--report", trace)).code).toBe(2);
  expect((await mlb("replay", trace, "--report", `${trace}.html`)).code).toBe(0);
  expect(readFileSync(`${trace}.html`, "utf8")).toContain('"title":"Replay of t.jsonl (written trace)"');
});

import { describe, expect, test } from "vitest";
import { mlb } from "../support/cli.js";
import { interleaved, LOG_PREFIXES, RANK_PREFIXES, STAT_LAYOUTS, script } from "./layouts.js";
import { imported } from "./script.js";
import { metrics } from "./support.js";

const countsOf = async (text: string) =>
  (await metrics(text, ...(/\bf\b/.test(text) ? ["--full-event", "f"] : []))).intervals.map(
    ({ run, traffic, bufferFull }) => [run, traffic, bufferFull],
  );
const second = (traffic: number) => ({
  timeNs: 1e9,
  cpus: "0-1",
  traffic,
  tasks: [{ comm: "Web Content", traffic }, { comm: "tmux: server" }],
});

test("a launcher's log gives 1,000,000 lines, or 64 MB/s", async () => {
  const { intervals } = await metrics(interleaved(() => "0: ", STAT_LAYOUTS.text(1e6)));
  expect(intervals).toMatchObject([{ traffic: 1e6, bytesPerSecond: 64e6 }]);
});

const unprefixed = {};

describe.each(Object.entries({ ...RANK_PREFIXES, ...LOG_PREFIXES }))("%s", (_name, prefix) => {
  test("before perf stat", async () => {
    for (const [layout, print] of Object.entries(STAT_LAYOUTS)) {
      const { intervals, counts, stderr } = await metrics(
        interleaved(prefix, print(1e6)),
        "--full-event",
        "f",
      );
      expect(counts, layout).toEqual([[1e6, 20]]);
      unprefixed[layout] ??= (await metrics(print(1e6), "--full-event", "f")).intervals;
      expect(intervals, layout).toEqual(unprefixed[layout]);
      expect(stderr, layout).not.toContain("left out");
    }
  });

  test("before perf script", async () => {
    const { intervals, stderr } = await imported(interleaved(prefix, script(5)));
    expect(intervals).toMatchObject([second(5)]);
    expect(stderr).not.toContain("left out");
  });
});

describe.each(Object.entries(RANK_PREFIXES))("the ranks of %s are kept apart", (_name, prefix) => {
  test("as runs", async () => {
    for (const [layout, print] of Object.entries(STAT_LAYOUTS))
      expect(await countsOf(interleaved(prefix, print(1000), print(3000))), layout).toEqual([
        [1, 1000, 20],
        [2, 3000, 20],
      ]);
  });

  test("as parts of a trace", async () => {
    const { intervals } = await imported(interleaved(prefix, script(5), script(6)));
    expect(intervals).toMatchObject([second(5), { mlbTrace: 1 }, second(6)]);
  });
});

test("the user is told which rank is which, and a trace of several replays", async () => {
  const prefix = RANK_PREFIXES.torchrun;
  const { stderr } = await metrics(interleaved(prefix, STAT_LAYOUTS.CSV(1), STAT_LAYOUTS.CSV(2)));
  expect(stderr).toContain('"[rank0]:" from run 1, "[rank1]:" from run 2');
  const { out, intervals } = await imported(interleaved(prefix, script(5), script(6)));
  expect(intervals[1].note).toContain("[rank1]:");
  expect((await mlb("replay", out, "--json")).stdout.trim().split("\n")).toHaveLength(2);
});

test("one rank's total is not taken for the summary of another's intervals", async () => {
  const text = "0: 1.000000000,7,,cache-misses,9,100.00\n1: 7,,cache-misses,9,100.00\n";
  expect(await countsOf(text)).toEqual([
    [1, 7, null],
    [2, 7, null],
  ]);
});

test.each([
  [
    "a thread's name",
    "tmux: server-7,4,,cache-misses,9,100.00\n[x] y-8,5,,cache-misses,9,100.00\nb-9,1,,cache-misses,9,100.00\n",
  ],
  [
    "a program's unfinished line",
    "step: 1.000000000,CPU0,4,,cache-misses,9,100.00\n1.000000000,CPU1,6,,cache-misses,9,100.00\n",
  ],
  ["a column before a separator", "CPU0: 4: : cache-misses: 9: 100.00\nCPU1: 6: : cache-misses: 9: 100.00\n"],
  ["a program's output", "result: 42 cache-misses\n10,,cache-misses,9,100.00\n"],
])("%s is no prefix", async (_name, text) => {
  expect(await countsOf(text)).toEqual([[1, 10, null]]);
});

test("a rank's number does not become a digit of its count", async () => {
  expect(
    await countsOf(interleaved((rank) => `rank ${rank} `, STAT_LAYOUTS.CSV(5000), STAT_LAYOUTS.CSV(6000))),
  ).toEqual([
    [1, 5000, 20],
    [2, 6000, 20],
  ]);
});

test("perf's lines are found deep in a log", async () => {
  const log = "make: building\n".repeat(5000) + interleaved(RANK_PREFIXES.stern, STAT_LAYOUTS.text(7));
  expect(await countsOf(log)).toEqual([[1, 7, 20]]);
});

test.each(["n1 ", "my-long-host some job => "])(
  "%j is told from names that perf did not pad",
  async (prefix) => {
    const chain = "\tffffffff81000000 schedule+0x1 ([kernel.kallsyms])\n";
    const { intervals } = await imported(
      interleaved(
        () => prefix,
        script(5)
          .replace(/^ +/gm, "")
          .replace(/^#.*\n/gm, "") + chain,
      ),
    );
    expect(intervals).toMatchObject([second(5)]);
  },
);

import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { mlb } from "../../support/cli.js";
import { scratchFile } from "../../support/scratch.js";
import { metrics } from "../support.js";

const TRAFFIC = "offcore_response.all_reads.llc_miss.dram";
const FULL = "offcore_requests_buffer.sq_full";
const NAMED = ["--traffic-event", "t", "--full-event", "f"];

/** `perf stat -I 2000 -x,` with one object of counts for each interval. */
function csv(...intervals: Record<string, number | string>[]) {
  return intervals
    .flatMap((counts, index) =>
      Object.entries(counts).map(
        ([event, value]) => `${2 * index + 2}.000000000,${value},,${event},9,100.00,,\n`,
      ),
    )
    .join("");
}

describe("the equations", () => {
  const cache = {
    "cache-misses": 25,
    "cache-references": 100,
    "stalled-cycles-backend": 400,
    "cpu-cycles": 1000,
  };
  const text = csv({ [TRAFFIC]: 1e6, [FULL]: 7.47e6, ...cache }, { [TRAFFIC]: 2e6, [FULL]: 1e6, ...cache });

  test("give every figure", async () => {
    const { intervals, stderr } = await metrics(text, "--platform", "i7-2600");
    // 0.77 × 3² + 0.54 = 7.47, and (1 - 25/100) × 400/1000 = 0.3.
    expect(intervals).toEqual([
      {
        run: 1,
        timeNs: 2e9,
        durationNs: 2e9,
        bufferFull: 7.47e6,
        traffic: 1e6,
        bytesPerSecond: 32e6,
        levelPpm: 7_470_000,
        raw: 3,
        predicted: 3,
        sensitivity: expect.closeTo(0.3),
        predictedDegradation: expect.closeTo(2.241),
      },
      expect.objectContaining({ bytesPerSecond: 64e6, levelPpm: 500_000, raw: 0, predicted: 2 }),
    ]);
    // The rows are sums over all CPUs.
    expect(stderr).toMatch(/^warning: \S+sq_full counts for a whole core.*\n$/);
  });

  test("follow --window and --cpus", async () => {
    const { intervals } = await metrics(text, "--platform", "i7-2600", "--window", "1", "--cpus", "2");
    expect(intervals.map(({ predicted }) => predicted)).toEqual([2, 0]);
  });

  test("predict no more than the CPUs that the rows name, and start afresh in each run", async () => {
    const run = (full: number) => `S0,2,1,,t,9,100.00\nS0,2,${full},,f,9,100.00\n`;
    const { intervals } = await metrics(run(1000) + run(0), ...NAMED, "--platform", "e5-2690");
    expect(intervals.map(({ predicted }) => predicted)).toEqual([2, 0]);
  });

  test("are printed as a table with timelines", async () => {
    const { stdout } = await mlb("metrics", scratchFile("stat.csv", text), "--platform", "i7-2600");
    expect(stdout).toMatch(/^ +2\.000 +7,470,000 +1,000,000 +32\.0 +7\.470 +3 +3 +0\.300 +2\.241$/m);
    expect(stdout).toContain("level     █▁  up to 7.470");
    expect(stdout).toContain("3,000,000 in all");
  });

  test.each([
    [[], "pass --platform"],
    [["--platform", "ivybridge"], "run mlb calibrate"],
  ])("never guess constants (%j)", async (flags, remedy) => {
    const { intervals, stderr } = await metrics(text, ...flags);
    expect(intervals[0]).toMatchObject({ levelPpm: 7_470_000, raw: null, predicted: null });
    expect(stderr).toContain(remedy);
  });

  test("take a memory controller's MiB as cache lines", async () => {
    const rows =
      "1.50,MiB,uncore_imc_0/cas_count_read/,9,100.00\n0.50,MiB,uncore_imc_1/cas_count_read/,9,100.00\n500000000,ns,duration_time,9,100.00\n";
    const { intervals } = await metrics(rows, "--traffic-event", "uncore_imc/cas_count_read/");
    expect(intervals).toMatchObject([{ traffic: 32_768, bytesPerSecond: 4 * 2 ** 20 }]);
  });

  test("do not take the first interval of an excerpt to have begun at 0", async () => {
    const excerpt = csv(...Array(8).fill({ t: 1, f: 1 }))
      .split("\n")
      .slice(10)
      .join("\n");
    expect((await metrics(excerpt, ...NAMED)).intervals.map(({ durationNs }) => durationNs)).toEqual([
      null,
      2e9,
      2e9,
    ]);
  });
});

test("each figure that cannot be given names what it lacks", async () => {
  const { code, counts, stderr } = await metrics(
    "70,,cache-misses,9,100.00\n<not supported>,,cycles,0,100.00\n",
    "--platform",
    "i7-2600",
  );
  expect({ code, counts }).toEqual({ code: 0, counts: [[70, null]] });
  expect(stderr).toContain("cache-misses is only a stand-in");
  expect(stderr).toMatch(/bandwidth needs .*duration_time/);
  expect(stderr).toContain("level needs OFFCORE_REQUESTS_BUFFER.SQ_FULL");
  expect(stderr).toMatch(
    /sensitivity needs cache-references.*stalled-cycles-backend.*cycles, which is <not supported>/,
  );
});

describe("a doubtful count is never a silent zero", () => {
  test.each([
    ["<not counted>", /t in 1 of 2 intervals, first in that from line 3, is <not counted>/],
    ["18446744073709551615", /has wrapped around/],
    [2 ** 48 - 5, /has wrapped around/],
    [-5, /has wrapped around/],
    ["########", /line 3 names an event but is not a whole row/],
  ])("%s in one interval", async (value, message) => {
    const { intervals, stderr } = await metrics(csv({ t: 10, f: 20 }, { t: value, f: 20 }), ...NAMED);
    expect(intervals).toMatchObject([{ levelPpm: 2e6 }, { traffic: null, levelPpm: null }]);
    expect(stderr).toMatch(message);
  });

  test.each([
    [csv({ t: 10, f: 0 }, { t: 10, f: 0 }), /f is zero throughout/],
    ["10,,t,9,25.00\n20,,f,9,100.00\n", /t was multiplexed: counted for 25% of the time/],
    ["10,,cpu_core/t/,9,99.99\n3,,cpu_atom/t/,9,0.40\n20,,f,9,100.00\n", /cpu_atom\/t\/ .* \(under 1%/],
    [
      "10,,cpu_core/t/,9,100.00\n<not counted>,,cpu_atom/t/,0,0.00\n20,,f,9,100.00\n",
      /cpu_atom\/t\/ is <not counted>.*leave out 1/,
    ],
    [
      "1.000000000,CPU0,1,,f,9,100.00\n1.000000000,CPU0,1,,t,9,100.00\n1.000000000,CPU1,1,,t,9,100.00\n2.000000000,CPU0,1,,t,9,100.00\n",
      /t has fewer rows from line 4/,
    ],
    [
      csv({ t: 1, f: 1, "cache-misses": 9, "cache-references": 3, cycles: 5, stall_backend: 1 }),
      /more misses than references/,
    ],
  ])("%j warns", async (text, message) => {
    expect(await metrics(text, ...NAMED)).toMatchObject({ code: 0, stderr: expect.stringMatching(message) });
  });

  test("a multiplexed count is not scaled again", async () => {
    expect((await metrics("10,,t,9,25.00\n20,,f,9,50.00\n", ...NAMED)).counts).toEqual([[10, 20]]);
  });
});

test.each([
  [csv({ t: "<not supported>", f: 1 }), /t is <not supported>: the machine that ran perf did not support it/],
  [csv({ t: "<not counted>", f: 1 }), /t is <not counted>/],
  [csv({ x: 1, f: 1 }), /--traffic-event t: the file has no such event; it has x, f/],
  [csv({ "t:u": 1, "t:k": 2, f: 1 }), /:2: t could be t:u or t:k/],
  ["1,,t,9,100.00\n1,,f,9,100.00\n2,,t,9,100.00\n", /:3: "t" comes again.*unclear/],
  ["1,,t,a,9,100.00\n1,,t,a/b,9,100.00\n1,,f,a,9,100.00\n", /cgroup "a\/b" lies within another/],
  ["1.25,Joules,t,9,100.00\n1,,f,9,100.00\n", /:1: "t" is in "Joules"/],
  ["time,insn per cycle,\n1.000000000,0.95,\n", /holds no counts.*--metric-only/],
  ["", /holds no counts.*standard error/],
])("%j is refused", async (text, message) => {
  expect(await metrics(text, ...NAMED)).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});

test("UTF-16, CRLF and gzip together read the same", async () => {
  const text = `\ufeff${csv({ t: 10, f: 20 }).replaceAll("\n", "\r\n\r\n")}`;
  expect((await metrics(gzipSync(Buffer.from(text, "utf16le")), ...NAMED)).counts).toEqual([[10, 20]]);
});

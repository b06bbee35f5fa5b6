import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PLATFORMS } from "../../../model/contention/platforms.js";
import { mlb } from "../../support/cli.js";
import { scratchDirectory, scratchFile } from "../../support/scratch.js";
import { replacePerf } from "../machine.js";
import { STORED_PLATFORM } from "../support.js";
import { LINES, mockPerf, SOUND } from "./mock-perf.js";

const EVENTS = ["--traffic-event", "misses", "--full-event", "stalls"];
const ALL_OK = Array(4).fill("ok");

async function check(flags = EVENTS) {
  const { code, stdout, stderr } = await mlb("doctor", "--counters", "--json", ...flags);
  const { result, loads, level, trafficFindings } = JSON.parse(stdout);
  return { code, stderr, result, level, trafficFindings, verdicts: loads.map(({ verdict }) => verdict) };
}

test("sound events pass, and the table has measured beside expected", async () => {
  mockPerf();
  const { code, stdout } = await mlb("doctor", ...EVENTS);
  expect(code).toBe(0);
  expect(stdout).toMatch(/^ *streaming reads +2,097,152 +2,000,000 +0\.95 +1,000,000 +ok$/m);
  expect(stdout).toMatch(/^ *pointer chase +524,288 +900,000 +1\.72 +0 +ok$/m);
  expect(stdout).toMatch(/^ *chase within L3 \([\d,]+ KiB\) +0 +9,000 +- +0 +ok$/m);
  expect(stdout).toMatch(/The level is 0\.500 .* and 0\.500 .*: ok\.\nThe counters pass\.\n$/);
});

test.each([
  ["misses prefetches", { read: [LINES / 10, 1e5] }, ["too low", "ok", "ok", "ok"]],
  ["misses non-temporal writes", { write: [0, 0] }, ["ok", "too low", "ok", "ok"]],
  ["counts hits", { cached: [LINES, 0] }, ["ok", "ok", "too high", "ok"]],
  [
    "counts in other units",
    { read: [4 * LINES, 1e6], chase: [LINES, 0] },
    ["too high", "ok", "ok", "too high"],
  ],
])("a traffic event that %s fails", async (_, counts, verdicts) => {
  mockPerf(counts);
  expect(await check()).toMatchObject({ code: 1, result: "failed", verdicts: [...verdicts, ...ALL_OK] });
});

const HITS = [LINES, 0];
const L3_HITS = { "l3-read": HITS, "l3-chase": HITS };

test.each([
  ["every miss in L1", { "l2-read": HITS, "l2-chase": HITS, ...L3_HITS }, Array(4).fill("too high"), [2, 3]],
  ["every miss in L2", L3_HITS, ["ok", "ok", "too high", "too high"], [3]],
  ["hits in L2 alone", { "l2-chase": HITS }, ["ok", "too high", "ok", "ok"], [2]],
  ["prefetches that hit in L3", { "l3-read": [0.6 * LINES, 0] }, ["ok", "ok", "too high", "ok"], [3]],
  ["a quarter of the hits in L2", { "l2-read": [LINES / 4, 0] }, ["too high", "ok", "ok", "ok"], [2]],
  ["hits in a slow L3", { "l3-chase": [0.75 * LINES, 0, 0.55] }, ["ok", "ok", "ok", "too high"], [3]],
  [
    "every other line, hit or miss",
    { read: [LINES / 2, 1e6], "l3-chase": [0.375 * LINES, 0] },
    ["ok", "ok", "ok", "too high"],
    [3],
  ],
])("a traffic event that counts %s fails", async (_, counts, verdicts, levels) => {
  mockPerf(counts);
  expect(await check()).toMatchObject({
    code: 1,
    result: "failed",
    verdicts: [...ALL_OK, ...verdicts],
    trafficFindings: levels.map((level) => expect.stringContaining(`misses counts hits in L${level}`)),
  });
});

test.each([
  ["a victim L3 drops some of a stream", { "l3-read": [0.3 * LINES, 0, 0.5] }, ["ok", "ok"]],
  ["it counts half lines", { read: [2 * LINES, 1e6], "l3-read": [0.7 * LINES, 0, 0.5] }, ["ok", "ok"]],
  ["L3 is nearly as slow as memory", { "l3-chase": [900, 0, 0.8] }, ["ok", "ok"]],
  ["neighbours have most of L3", { "l3-chase": [0.9 * LINES, 0, 0.7] }, ["ok", "evicted"]],
  [
    "a guest lacks the L3 that it is told of",
    { "l3-read": [LINES, 0, 1], "l3-chase": [2 * LINES, 0, 1.3] },
    ["evicted", "evicted"],
  ],
])("a sound event passes where %s", async (_, counts, verdicts) => {
  mockPerf(counts);
  expect(await check()).toMatchObject({
    code: 0,
    verdicts: [...ALL_OK, "ok", "ok", ...verdicts],
    trafficFindings: verdicts
      .filter((each) => each === "evicted")
      .map(() => expect.stringContaining("cannot show whether")),
  });
});

/** A platform's events under their names, for any CPU. */
const fileOf = (platform) =>
  scratchFile("box.json", JSON.stringify({ mlbPlatform: 2, ...platform, cpu: undefined }));

const ONE_FOR_EACH_EVENT = [...new Map(PLATFORMS.map((each) => [each.trafficEvent.name, each])).values()];

test.each(ONE_FOR_EACH_EVENT)(
  "$name fails if its event counts 1 in 100 of a stream's lines",
  async (platform) => {
    mockPerf({ read: [Math.round(LINES / 100), 1e6] });
    expect(await check(["--platform", fileOf(platform)])).toMatchObject({
      code: 1,
      result: "failed",
      verdicts: ["too low", "ok", "ok", "ok", ...ALL_OK],
      trafficFindings: [expect.stringContaining("MLB would be blind to streams")],
    });
  },
);

test("what a platform's event is known to leave out is said, and is no failure", async () => {
  mockPerf({ write: [12, 0] });
  expect(await check(["--platform", STORED_PLATFORM])).toMatchObject({
    code: 0,
    verdicts: ["ok", "unseen", "ok", "ok", ...ALL_OK],
    trafficFindings: [expect.stringContaining("is known to leave out non-temporal writes")],
  });
  mockPerf({ chase: [12, 0] });
  expect(await check(["--platform", STORED_PLATFORM])).toMatchObject({ code: 1 });
});

test("an event that opens but never counts is named", async () => {
  const without = (at: number) =>
    Object.fromEntries(Object.entries(SOUND).map(([load, counts]) => [load, counts.with(at, 0)]));
  mockPerf(without(0));
  expect(await check(["--platform", STORED_PLATFORM])).toMatchObject({
    code: 1,
    verdicts: Array(8).fill("never counts"),
    trafficFindings: [expect.stringContaining("OCR.READS_TO_CORE.DRAM opens but never counts")],
  });
  mockPerf(without(1));
  const { code, stdout } = await mlb("doctor", ...EVENTS);
  expect([code, stdout]).toEqual([3, expect.stringContaining("stalls opens but never counts")]);
});

test.each([
  ["rises", { cached: [0, 440_000] }, 500_000, 555_000],
  ["ok", { cached: [0, 360_000] }, 500_000, 545_000],
  ["ok", { read: [2e6, 2], cached: [0, 8000] }, 1, 1001],
])("the level's verdict is '%s' for %j", async (verdict, counts, alonePpm, withCachedPpm) => {
  mockPerf(counts);
  expect(await check()).toMatchObject({
    code: verdict === "ok" ? 0 : 1,
    level: { verdict, alonePpm, withCachedPpm },
  });
});

test("a shortage of counters is a warning, or leaves no verdict", async () => {
  mockPerf({}, { share: "50.00" });
  expect((await check()).stderr).toContain("misses was multiplexed");
  mockPerf({ read: ["<not counted>", 1] });
  expect(await mlb("doctor", ...EVENTS)).toMatchObject({
    code: 3,
    stdout: "",
    stderr: expect.stringContaining("it never had a counter"),
  });
});

test.each([
  ["echo 'mlb-control: cannot allocate' >&2; exit 1", "did not finish:\nmlb-control: cannot allocate"],
  ["echo 'Error: unknown option `control=fifo' >&2; exit 129", "need perf 5.10"],
])("a load that does not run gives its cause: %s", async (failure, message) => {
  replacePerf(`case "$*" in *mlb-control*) ${failure};; esac; echo '1;;misses' >&2`);
  expect(await mlb("doctor", ...EVENTS)).toMatchObject({ code: 3, stderr: expect.stringContaining(message) });
});

test.each([
  [
    "a level that rises on cache-resident work",
    { cached: [0, 8e6] },
    /rises on cache-resident work.* 0\.500 .* 1\.500 /,
  ],
  ["an event that misses streams", { read: [20_000, 1e6] }, /blind to streams/],
  ["an event that counts hits", L3_HITS, /counts hits in L3/],
])("calibrate refuses %s, before its stress test", async (_, counts, refusal) => {
  mockPerf(counts);
  const out = join(scratchDirectory(), "box.json");
  const { code, stdout, stderr } = await mlb(
    "calibrate",
    "--platform",
    STORED_PLATFORM,
    "--mebibytes",
    "1",
    "--out",
    out,
    "--json",
  );
  expect([code, existsSync(out)], stderr).toEqual([3, false]);
  expect(JSON.parse(stdout)).toEqual({
    result: "refused",
    refusal: expect.stringMatching(refusal),
  });
  expect(stderr).not.toContain("Measuring");
});

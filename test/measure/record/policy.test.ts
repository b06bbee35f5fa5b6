import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packageFile } from "../../../host/package-files.js";
import { chooseCounters } from "../../../measure/choose-counters.js";
import { headerParams } from "../../../measure/record/header-params.js";
import { chooseSource } from "../../../measure/record/source.js";
import { schemaOf, shippedCore } from "../../../model/balancer/shipped-core.js";
import { mlb } from "../../support/cli.js";
import { firstReleaseCopy } from "../../support/policies.js";
import { scratchFile } from "../../support/scratch.js";
import { imported } from "../script.js";
import { jsonLines } from "../support.js";

const TWO_CACHES = readFileSync(packageFile("test", "fixtures", "faults", "two-caches-script.txt"), "utf8");
const WITHOUT_FULL = TWO_CACHES.replace(/.*ls_alloc_mab_count.*\n/g, "");
const TRAFFIC = ["--interval", "4", "--traffic-event", "ls_any_fills_from_sys.dram_io_all"];
const EVENTS = [...TRAFFIC, "--full-event", "ls_alloc_mab_count"];
const REPAIRED = ["--param", "variant=repaired"];
const UNCALIBRATED = { inclinationPpm: 1, baselinePpm: 2 ** 32 - 1 };

async function expectTwoMovesToTheOtherCache(trace: string) {
  const { stdout, stderr } = await mlb("replay", trace, "--json");
  const [{ actions }] = jsonLines(stdout);
  expect(actions.map(({ op, from, to }) => [op, from < 4, to >= 4])).toEqual(
    Array(2).fill(["move", true, true]),
  );
  expect(stderr).toBe("");
}

test.each([[[]], [["--platform", "zen4"]]])("an import with %j is fair's, uncalibrated", async (flags) => {
  const { header, out, stderr } = await imported(TWO_CACHES, ...EVENTS, ...flags);
  expect(header.params).toMatchObject({ variant: "fair", ...UNCALIBRATED });
  expect(stderr).not.toMatch(/calibrat|warning: (?!--interval is repeated)/);
  await expectTwoMovesToTheOtherCache(out);
});

test("--param sets the header, and a mistake in it leaves no file", async () => {
  const { header } = await imported(
    TWO_CACHES,
    ...EVENTS,
    "--platform",
    "i7-2600",
    "--param",
    "min_intensity=5",
  );
  expect(header.params).toMatchObject({ variant: "fair", minIntensity: 5, inclinationPpm: 770_000 });
  for (const param of ["nothing=1", "window=0", "baselinePpm=5"]) {
    const { code, stderr, out } = await imported(TWO_CACHES, ...EVENTS, "--param", param);
    expect([code, existsSync(out)]).toEqual([2, false]);
    expect(stderr).toContain(param.split("=")[0]);
  }
});

test("the paper's variants need constants: a platform's, those of --param, or borrowed ones", async () => {
  const borrowed = await imported(TWO_CACHES, ...EVENTS, ...REPAIRED);
  expect(borrowed.header.params).toMatchObject({ variant: "repaired", inclinationPpm: 100_000 });
  for (const told of [borrowed.header.note, borrowed.stderr])
    expect(told).toContain("not this machine's: run mlb calibrate");
  const onZen = [...EVENTS, ...REPAIRED, "--platform", "zen4"];
  expect(await imported(TWO_CACHES, ...onZen)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/variant repaired needs .* run mlb calibrate/),
  });
  const own = await imported(TWO_CACHES, ...onZen, "--param", "inclinationPpm=7", "--param", "baselinePpm=9");
  expect(own.header.params).toMatchObject({ inclinationPpm: 7, baselinePpm: 9 });
});

test("a copy of the model has its own default", async () => {
  const { header } = await imported(TWO_CACHES, ...EVENTS, "--model", firstReleaseCopy());
  expect(header.params).toMatchObject({ variant: "repaired", inclinationPpm: 100_000 });
  const schema = schemaOf(shippedCore);
  const params = schema.params.map((each) =>
    each.name === "variant" ? { ...each, default: "listing" } : each,
  );
  expect(headerParams(undefined, {}, { ...schema, params }).params.variant).toBe("listing");
}, 60_000);

test("only fair does without a buffer-full event, and only one that was not asked for", async () => {
  const { out, intervals, stderr } = await imported(WITHOUT_FULL, ...TRAFFIC);
  expect(intervals[0].bufferFull).toBe(0);
  expect(stderr).toContain("the trace has no buffer-full count");
  expect(stderr).not.toContain("zero throughout");
  await expectTwoMovesToTheOtherCache(out);
  for (const flags of [EVENTS, [...TRAFFIC, ...REPAIRED]])
    expect(await imported(WITHOUT_FULL, ...flags)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("name the buffer-full event"),
    });
  expect((await imported(TWO_CACHES, ...TRAFFIC)).intervals[0].bufferFull).toBeGreaterThan(0);
  expect(chooseCounters({ trafficEvent: "cs", isFullOptional: true }, false, { brand: "new" }).full).toEqual(
    [],
  );
});

test("replaying an uncalibrated trace under the paper's variant is warned of", async () => {
  const { out } = await imported(TWO_CACHES, ...EVENTS);
  expect((await mlb("replay", out, ...REPAIRED)).stderr).toContain("the trace has no constants");
  expect((await mlb("replay", out, ...REPAIRED, "--platform", "i7-2600")).stderr).toBe("");
});

test("a stored trace that names no variant is still the repaired one's", async () => {
  const { header, intervals } = await imported(TWO_CACHES, ...EVENTS, "--platform", "i7-2600");
  const replayed = async (variant?: string) => {
    const lines = [{ ...header, params: { ...header.params, variant } }, ...intervals];
    const trace = scratchFile("trace.jsonl", lines.map((line) => JSON.stringify(line)).join("\n"));
    return (await mlb("replay", trace, "--json")).stdout;
  };
  expect(await replayed()).toBe(await replayed("repaired"));
  expect(await replayed()).not.toBe(await replayed("fair"));
});

test("--param is for perf, since a kernel's record has its own", () => {
  const params = { window: 3 };
  expect(chooseSource({ source: "auto", params }, true)).toBe("perf");
  for (const request of [{ source: "kernel" }, { source: "auto", kernelStream: "saved" }])
    expect(() => chooseSource({ ...request, params }, true)).toThrow(
      /--param cannot go with .*mlb replay --param/,
    );
});

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compareGenerated, probeGenerated, shareAccepted } from "./generator/campaign.js";
import { trials } from "./generator/programs.js";
import { GCC, GCC_OPTIMISED, I386 } from "./support/both-sides.js";
import { testExamples } from "./support/examples-agree.js";
import { diagnosticsOf } from "./support/sources.js";

const RUNS = Number(process.env.MLB_TEST_RUNS ?? 60);

const METHODS =
  "some every find findIndex includes indexOf reduce entries filter map flatMap slice sort toSorted push";
const CONSTRUCTS = [
  ...METHODS.split(" ").map((name) => `.${name}(`),
  ...["round", "ceil", "trunc"].map((name) => `Math.${name}(`),
  ...[
    "const { a:",
    "] = [",
    "?.",
    " ?? ",
    "++ * 3",
    "TABLE[",
    "Level.",
    "clamped(",
    ": number) =>",
    "gap(",
    "* 0.",
    "[...",
    ": List<Cell",
  ],
];

describe("a 32-bit machine with no libgcc returns what JavaScript does", () => testExamples(I386));

test.each([
  { name: "on a 32-bit machine", toolchain: I386, daring: 0, accepted: 0.9 },
  { name: "optimised", toolchain: GCC_OPTIMISED, daring: 3, accepted: 0.6 },
  { name: "with many precautions left out, under the sanitizers", toolchain: GCC, daring: 8, accepted: 0.3 },
])("generated programs are refused or equal: $name", ({ toolchain, daring, accepted }) => {
  const outcomes = compareGenerated(RUNS, daring, toolchain);
  expect(shareAccepted(outcomes)).toBeGreaterThan(accepted);
  expect(outcomes.flatMap(({ c }) => c).length).toBeGreaterThan(RUNS * 2);
  if (daring > 0) expect(shareAccepted(outcomes)).toBeLessThan(1);
});

test.each([
  { name: "under ASan and UBSan", toolchain: GCC },
  { name: "optimised", toolchain: GCC_OPTIMISED },
])("programs with false claims and endless loops fail at one line on both sides: $name", ({ toolchain }) => {
  const outcomes = compareGenerated(RUNS, 0, toolchain, toolchain === GCC ? 12 : 8);
  expect(shareAccepted(outcomes)).toBeGreaterThan(0.8);
  const failures = outcomes.flatMap((outcome) => outcome.failures);
  for (const cause of ["used up its budget", "is outside", "there is no item"])
    expect(failures.filter((failure) => failure.includes(cause)).length, cause).toBeGreaterThan(0);
  expect(outcomes.flatMap(({ c }) => c).length - failures.length).toBeGreaterThan(RUNS);
});

test("the generator writes every construct, in programs that are accepted", () => {
  const texts = fc.sample(trials(0), { numRuns: 150 }).map(({ files }) => files["index.ts"]);
  for (const construct of CONSTRUCTS) {
    const isAccepted = (text) => diagnosticsOf({ "index.ts": text }).length === 0;
    expect(
      texts.some((text) => text.split("export ").slice(1).join().includes(construct) && isAccepted(text)),
      construct,
    ).toBe(true);
  }
});

test("every value lies in the range that the analysis gave it", () => {
  expect(probeGenerated(RUNS * 2, 5)).toBeGreaterThan(RUNS * 50);
});

import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { resolvePlatform } from "../../../formats/platform/resolve.js";
import { parseEventCode } from "../../../measure/calibrate/event-code.js";
import { mlb } from "../../support/cli.js";
import { ALGORITHM_CASES, scratchDirectory, scratchFile } from "../../support/scratch.js";
import { CONTROL, damaged } from "../support.js";

// 0.25 n² + 0.5
const TABLE = "n,level\n0,0.5\n1,0.75\n2,1.5\n3,2.75\n";
const CONSTANTS = { inclinationPpm: 250_000, baselinePpm: 500_000 };

test.each([
  TABLE,
  "0 0.5\n1\t 0.75\n2 1.5\n3 2.75\n",
  "0,0.5\n1,0.75\n2,1.5\n3,2.75",
  "Stress test, March\r\n\r\nCopies;Contention level;note\r\n0;0,5;idle\r\n1;0,75;\r\n;;\r\n2;1,5;\r\n3;2,75;\r\n",
  '"level","n"\n"0,5",0\n"0,75",1\n"1,5",2\n"2,75",3\n',
  "# n\tlevelPpm\n0\t500,000\n1\t750000\n# again\n2\t1 500 000\n3\t2.75e6\n",
  "n, buffer_full, traffic\n0, 50, 100\n1, 150, 200\nn, buffer_full, traffic\n2, 3, 2\n3, 11, 4\n",
  "| n | level |\n| --- | ---: |\n| 0 | .5 |\n| 1 | .75 |\n| 2 | 1.5 |\n| 3 | 2.75 |\n",
])("the table %j is fitted", async (text) => {
  const { code, stdout } = await mlb("calibrate", "--points", scratchFile("points.csv", text), "--json");
  expect({ code, ...JSON.parse(stdout) }).toMatchObject({ code: 0, result: "accepted", ...CONSTANTS });
});

test.each([
  ["n,level\n0,0,5\n", /:2: has 3 cells.*decimal commas/],
  ["n,level\n0,\n", /:2: level: expected a number/],
  ["n,level\n0,-1\n", /:2: level: .*not negative/],
  ["n,level\n1.5,1\n", /:2: n: expected a whole number/],
  ["n,level\n1,540000\n", /:2: level: .*levelPpm/],
  ["n,level,level\n1,2,3\n", /:2: level: the table has two/],
  ["n,bufferFull,traffic\n0,5,0\n", /:2: traffic: is 0/],
  ["0,1,2\n", /:1: expected titles/],
  ["x,y\n", /holds no points/],
])("the table %j is refused", async (text, message) => {
  expect(await mlb("calibrate", "--points", scratchFile("points.csv", text))).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(message),
  });
});

test("the fit is shown, and its file serves as a platform", async () => {
  const out = join(scratchDirectory(), "our box.json");
  const { code, stdout } = await mlb(
    "calibrate",
    "--points",
    scratchFile("points.csv", TABLE),
    "--platform",
    "icelake-x",
    "--out",
    out,
  );
  expect(code).toBe(0);
  expect(stdout).toMatch(/^ +3 +2\.7500 +2\.7500 +[+-]0\.0000$/m);
  expect(stdout).toContain("level = 0.2500 n² + 0.5000");
  expect(await resolvePlatform(out)).toEqual({
    ...(await resolvePlatform("icelake-x")),
    name: "our-box",
    constants: CONSTANTS,
  });
  expect(JSON.parse(readFileSync(out, "utf8")).calibration.points).toHaveLength(4);
  expect((await mlb("replay", ALGORITHM_CASES, "--platform", out)).code).toBe(0);
});

test("a refused fit is shown, and leaves the old file", async () => {
  const out = scratchFile("box.json", "old");
  const flat = scratchFile("points.csv", "0,1\n1,1\n2,1\n");
  const { code, stdout, stderr } = await mlb(
    "calibrate",
    "--points",
    flat,
    "--platform",
    "zen4",
    "--out",
    out,
  );
  expect({ code, file: readFileSync(out, "utf8") }).toEqual({ code: 2, file: "old" });
  expect(stdout).toContain("residual");
  expect(stderr).toContain("the fit is refused: the level does not rise");
});

test("a name that could not be read back is refused", async () => {
  const out = join(scratchDirectory(), "box.json");
  const { code } = await mlb(
    "calibrate",
    "--points",
    scratchFile("p.csv", TABLE),
    "--platform",
    "zen4",
    "--out",
    out,
    "--name",
    'a"*/',
  );
  expect([code, existsSync(out)]).toEqual([2, false]);
});

test("an event's code is read from what later versions of perf print", () => {
  const probe =
    "perf_event_attr:\n  type   0 (PERF_TYPE_HARDWARE)\n  config   0x400000000\n  disabled   1\n---\n";
  const event =
    "perf_event_attr:\n  type   4 (cpu)\n  config   0x1b7 (ocr)\n  read_format   TOTAL_TIME_ENABLED\n  { bp_addr, config1 }   0x73c\n---\n";
  expect(parseEventCode(probe + event)).toEqual({ type: 4, config: "0x1b7", config1: "0x73c" });
});

test("damaged tables give a fit or a refusal", async () => {
  const path = scratchFile("points.csv", "");
  await fc.assert(
    fc.asyncProperty(damaged(TABLE, "n;bufferFull;traffic\n0;1;2\n1;3;4\n2;6;4\n3;11;4\n"), async (text) => {
      writeFileSync(path, text);
      const { code, stdout, stderr } = await mlb("calibrate", "--points", path);
      expect([0, 2], stderr).toContain(code);
      expect(stdout + stderr).not.toMatch(CONTROL);
      expect(stdout).not.toMatch(/NaN|Infinity/);
    }),
    { numRuns: 100 },
  );
});

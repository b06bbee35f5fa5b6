import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { mlb } from "../support/cli.js";
import { scratchDirectory, scratchFile } from "../support/scratch.js";
import { imported, START } from "./script.js";
import { metrics } from "./support.js";

const flags = (flag: string, ...events: string[]) => events.flatMap((event) => [`--${flag}-event`, event]);

test("a memory controller's reads and writes add up", async () => {
  const file =
    " Performance counter stats for 'system wide':\n\n" +
    "          2,048.00 MiB  uncore_imc/cas_count_read/\n          1,024.00 MiB  uncore_imc/cas_count_write/\n\n" +
    "       1.000000000 seconds time elapsed\n";
  const events = flags("traffic", "cas_count_read", "cas_count_write");
  expect((await metrics(file, ...events)).counts).toEqual([[50_331_648, null]]);
  const { stdout } = await mlb("metrics", scratchFile("stat.txt", file), ...events);
  expect(stdout).toMatch(/50,331,648 +3221\.2\n/);
  expect(stdout).toContain("traffic is cas_count_read + cas_count_write");
});

const ROWS = ["1.00,MiB,a", "16,,b", "100,,faults:u", "20,,faults:k", "3,,box_0/c/", "4,,box_1/c/"]
  .map((row) => `${row},9,100.00\n`)
  .join("");

test.each([
  [["a", "b"], 16_400],
  [["b", "b"], 16],
  [["b", "B"], 16],
  [["faults:u", "page-faults:k"], 120],
  [["box_0/c/", "box_1/c/"], 7],
  [["box_0/c/", "c", "b"], 23],
])("%j is %d, for either flag", async (events, sum) => {
  const { counts } = await metrics(ROWS, ...flags("traffic", ...events), ...flags("full", ...events));
  expect(counts).toEqual([[sum, sum]]);
});

test("an event within another is said to count once", async () => {
  expect((await metrics(ROWS, ...flags("traffic", "box_0/c/", "c"))).stderr).toContain(
    "box_0/c/ is within c already",
  );
});

test("a sum is never given without one of its terms", async () => {
  const row = (time: number, value: unknown, event: string) =>
    `${time}.000000000,${value},,${event},9,100.00\n`;
  const events = flags("traffic", "a", "b");
  const gap = row(1, 1, "a") + row(1, "<not counted>", "b");
  expect((await metrics(gap + row(2, 1, "a") + row(2, 2, "b"), ...events)).counts).toEqual([
    [null, null],
    [3, null],
  ]);
  expect(await metrics(gap, ...events)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("b is <not counted>"),
  });
  expect((await metrics(row(1, 1, "b"), ...events)).stderr).toContain(
    "--traffic-event a: the file has no such event",
  );
});

test("an import adds them up too", async () => {
  const file =
    START +
    ["5 a", "7 b", "1 c", "30 faults"].map((count) => `x 7 [000] 10000001.000000: ${count}:\n`).join("");
  const full = flags("full", "c", "a");
  expect(
    (await imported(file, ...flags("traffic", "a", "b", "faults", "page-faults"), ...full)).intervals,
  ).toMatchObject([{ traffic: 42, bufferFull: 6, tasks: [{ traffic: 42 }] }]);
  expect((await imported(file, ...flags("traffic", "d", "a"), ...full)).stderr).toContain(
    "has no sample of d;",
  );
});

test("a platform file cannot hold a sum", async () => {
  const out = join(scratchDirectory(), "box.json");
  const { code, stderr } = await mlb("calibrate", ...flags("traffic", "a", "b"), "--out", out);
  expect([code, existsSync(out)]).toEqual([2, false]);
  expect(stderr).toContain("a platform file cannot hold a + b");
});

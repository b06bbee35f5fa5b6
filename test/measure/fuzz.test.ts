import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { mlb } from "../support/cli.js";
import { scratchFile } from "../support/scratch.js";
import { interleaved, LOG_PREFIXES, RANK_PREFIXES, STAT_LAYOUTS, script } from "./layouts.js";
import { CONTROL, damaged, SOFTWARE_EVENTS } from "./support.js";

/** Of CPU time, for one small file. A pattern that backtracks takes far longer. */
const PATIENCE_MS = 2000;

const STAT_FILES = [
  ...Object.values(STAT_LAYOUTS).map((print) => print(1_234_567) + print(89)),
  " Performance counter stats for 'x':\n\n 1.234   cpu_core/cache-misses/  # 1,5 K/sec (98,00%)\n" +
    " 7  cpu_atom/cache-misses/  (2,00%)\n 3  cpu_core/f/ (49,00%)\n\n 1,5 seconds time elapsed\n",
  "1.0001,2.5E+11,,cpu_core/cache-misses/,9E+08,90\n1.0001,5,,cpu_atom/cache-misses/,1E+08,10\n1.0001,<not counted>,,f,0,0\n2.0002,1.5,MiB,f,9,100\n",
];

const READERS = [
  {
    name: "metrics",
    files: STAT_FILES,
    read: (path: string) => mlb("metrics", path, "--full-event", "f", "--platform", "i7-2600"),
  },
  {
    name: "record --from",
    files: [script(3), script(3).replaceAll("] ", "] K     2026-12-24 05:02:39.123456 ")],
    async read(path: string) {
      const out = join(dirname(path), "trace.jsonl");
      const result = await mlb("record", "--from", path, "--out", out, ...SOFTWARE_EVENTS);
      if (result.code === 0) expect(await mlb("replay", out, "--json")).toMatchObject({ code: 0 });
      return result;
    },
  },
];

describe.each(READERS)(
  "$name gives an answer or a refusal, soon, and as harmless text",
  ({ files, read }) => {
    async function check(texts: fc.Arbitrary<string>, numRuns: number) {
      const path = scratchFile("input.txt", "");
      const property = fc.asyncProperty(texts, async (text) => {
        writeFileSync(path, text);
        const before = process.cpuUsage();
        const { code, stdout, stderr } = await read(path);
        expect(process.cpuUsage(before).user / 1000).toBeLessThan(PATIENCE_MS);
        expect([0, 2], stderr).toContain(code);
        expect(stdout + stderr).not.toMatch(CONTROL);
        expect(stdout).not.toMatch(/NaN|Infinity/);
      });
      await fc.assert(property, { numRuns });
    }

    test("for a damaged file", () => check(damaged(...files), 120));

    test("for a damaged log", () => {
      const prefixes = Object.values({ ...RANK_PREFIXES, ...LOG_PREFIXES });
      return check(
        damaged(...prefixes.flatMap((prefix) => files.map((file) => interleaved(prefix, file, file)))),
        120,
      );
    });

    test("for lines in which a piece repeats at length", () => {
      const lines = fc.constantFrom(
        ...files.flatMap((file) => file.split("\n")).filter((line) => line !== ""),
      );
      const stretched = fc
        .tuple(
          lines,
          fc.nat(),
          fc.integer({ min: 1, max: 14 }),
          fc.constantFrom(300, 850, 200_000),
          fc.boolean(),
        )
        .map(([line, at, length, size, isCut]) => {
          const start = at % line.length;
          const piece = "".padEnd(size, line.slice(start, start + length));
          return `${line.slice(0, start)}${piece}${isCut ? "!" : line.slice(start)}\n`.repeat(3);
        });
      return check(stretched, 60);
    });
  },
);

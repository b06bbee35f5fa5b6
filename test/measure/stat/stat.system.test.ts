// The installed perf, in each format and mode, held to the faults of a program that causes a known number.
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { readTopology } from "../../../host/machine/topology.js";
import { run, start, stop } from "../../../host/run.js";
import { MLB_ARGS } from "../../support/cli.js";
import { scratchDirectory } from "../../support/scratch.js";
import { buildFaulter } from "../machine.js";
import { jsonLines, metrics, SOFTWARE_EVENTS } from "../support.js";

const FAULTER = buildFaulter();
const FAULTS = 5000;
const CPU = String([...readTopology().values()][0][0]);
const EVENTS = ["-e", "task-clock,page-faults,context-switches,duration_time"];
const FORMATS = [[], ["-x,"], ["-x", "\t"], ["-x", " :: "], ["-j"]];
const MODES = [["-A"], ["--per-core"], ["--per-die"], ["--per-socket"], ["--per-node"], ["--per-thread"]];

const sum = (counts: number[][]) => counts.reduce((total, [traffic]) => total + traffic, 0);

/** With -a, perf gives up on --per-thread if any process ends while it lists them. */
async function targetFor(mode: string) {
  if (mode !== "--per-thread") return ["-a"];
  const child = start(process.execPath, ["-e", "setInterval(() => {}, 1); console.log('ready')"]);
  onTestFinished(() => stop(child));
  await once(child.stdout, "data");
  return ["-p", String(child.pid)];
}

describe.each(FORMATS.map((format) => [format.join(" ") || "text", format]))("%s", (_name, format) => {
  test("one program, alone, repeated, by interval and with a summary", async () => {
    const program = [FAULTER, "a", CPU, String(FAULTS), "0.05"];
    for (const options of [[], ["-r", "2"], ["-I", "20"], ["-I", "20", "--summary"]]) {
      const { stdout, stderr } = await run("perf", ["stat", ...format, ...options, ...EVENTS, ...program]);
      const { code, counts, intervals } = await metrics(stdout + stderr, ...SOFTWARE_EVENTS);
      expect(code, stderr).toBe(0);
      expect(Math.abs(sum(counts) / FAULTS - 1), stderr).toBeLessThan(0.05);
      expect(intervals.length > 1, stderr).toBe(options.includes("-I"));
      expect(intervals[0].durationNs, stderr).toBeGreaterThan(1e7);
    }
  });

  // The rest of the machine adds its faults, so the sum is also worked out from the file's own numbers.
  test.each(MODES)("%s is summed", async (mode) => {
    const target = await targetFor(mode);
    for (const options of [
      ["sleep", "0.1"],
      ["-I", "50", "--interval-count", "2"],
    ]) {
      const { stderr } = await run("perf", [
        "stat",
        ...target,
        mode,
        "--no-big-num",
        ...format,
        "-e",
        "cpu-clock,context-switches",
        ...options,
      ]);
      const rows = stderr.matchAll(/(\d+)(?:\.0+)?(?:", "unit" : "", "event" : "|[^\w<>]+)context-switches/g);
      const expected = [...rows].reduce((total, [, count]) => total + Number(count), 0);
      const { counts } = await metrics(stderr, "--traffic-event", "context-switches");
      expect(expected, stderr).toBeGreaterThan(0);
      expect([sum(counts), counts.length], stderr).toEqual([expected, options.includes("-I") ? 2 : 1]);
    }
  });

  test("runs that were appended, and an event that no machine supports", async () => {
    const file = join(scratchDirectory(), "stat.txt");
    const events = ["-e", "page-faults,context-switches,software/config=0xffff/"];
    for (let count = 0; count < 2; count++)
      await run("perf", ["stat", ...format, ...events, "-o", file, "--append", "true"]);
    const { intervals } = await metrics(readFileSync(file), ...SOFTWARE_EVENTS);
    expect(intervals.map(({ run }) => run)).toEqual([1, 2]);
    expect(await metrics(readFileSync(file), "--traffic-event", "software/config=0xffff/")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("did not support it"),
    });
  });
});

test("standard input is read when no file is named", async () => {
  const { stderr: input } = await run("perf", ["stat", ...EVENTS, "true"]);
  const { stdout } = spawnSync(process.execPath, [...MLB_ARGS, "metrics", "--json", ...SOFTWARE_EVENTS], {
    input,
    encoding: "utf8",
  });
  expect(jsonLines(stdout)).toMatchObject([{ traffic: Number(/(\d+) +page-faults/.exec(input)[1]) }]);
});

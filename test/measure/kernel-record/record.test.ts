import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { RecordParser } from "../../../measure/kernel-record/parse.js";
import { recordFromKernel } from "../../../measure/kernel-record/record.js";
import { shippedCore } from "../../../model/balancer/shipped-core.js";
import { InputError } from "../../../model/basics/errors.js";
import { scratchDirectory, scratchFile } from "../../support/scratch.js";

const resume = (lost, window) =>
  `resume version=1 lost=${lost} inclination_ppm=770000 baseline_ppm=540000 window=${window} ` +
  `util_tolerance_percent=25 min_runtime_percent=5 variant=repaired\n`;
const step = (
  time,
) => `interval node=1 time_ns=${time} duration_ns=4000 cpus=0-1 buffer_full=7 traffic=9 later=1
task pid=3 cpu=1 runtime_ns=2000 traffic=5 allowed=0-1 comm=caf\\xc3\\xa9\\x20a=\\x5cx20
future word
action op=promote cpu=0
action op=swap cpu=0 source=1 pid=3 with_pid=2
decision level_ppm=777777 predicted=1 average=2500000 intensive=0 stop=source-drained
`;
const RECORD = `${resume(0, 20)}${step(2n ** 60n)}${resume(4, 2)}state node=1 window=1,2,3 intensive=\n${step(2n ** 60n + 20_001n)}`;

async function record(text) {
  const out = join(scratchDirectory(), "trace.jsonl");
  try {
    const counts = await recordFromKernel({ stream: scratchFile("record", text), out, core: shippedCore });
    return {
      ...counts,
      lines: readFileSync(out, "utf8")
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line)),
    };
  } catch (error) {
    expect(existsSync(out)).toBe(false);
    throw error;
  }
}

test("a record becomes a trace, with a new header where steps were lost", async () => {
  const { intervals, lost, lines } = await record(RECORD);
  expect([intervals, lost]).toEqual([2, 4]);
  expect(lines[0]).toMatchObject({
    mlbTrace: 1,
    source: "kernel",
    params: { inclinationPpm: 770_000, window: 20 },
  });
  expect(lines[1]).toEqual({
    timeNs: 4000,
    durationNs: 4000,
    domain: 1,
    cpus: "0-1",
    bufferFull: 7,
    traffic: 9,
    tasks: [{ pid: 3, comm: "café a=\\x20", cpu: 1, runtimeNs: 2000, traffic: 5, allowed: "0-1" }],
    decision: {
      levelPpm: 777_777,
      predicted: 1,
      average: 2_500_000,
      actions: [
        { op: "promote", cpu: 0 },
        { op: "swap", pid: 3, from: 1, withPid: 2, to: 0 },
      ],
      intensive: [0],
      stop: "source-drained",
    },
  });
  expect(lines[2].state).toMatchObject([{ domain: 1, window: [2, 3], intensive: [] }]);
  expect(lines[3].timeNs).toBe(24_001);
});

test("sleepers, the interval's counts and a request for a step are read, and a request of 0 is none", async () => {
  const stepAsking = (ms) =>
    step(8000)
      .replace("task pid", "queue cpu=1 traffic=9 busy_ns=3000\n$&")
      .replace("x20\n", "x20 awake_percent=60 asleep=1\n")
      .replace("source-drained", `$& next_step_ms=${ms}`);
  const [, asking, content] = (await record(resume(0, 20) + stepAsking(200) + stepAsking(0))).lines;
  expect(asking).toMatchObject({
    queues: [{ cpu: 1, traffic: 9, busyNs: 3000 }],
    tasks: [{ pid: 3, awakePercent: 60, asleep: true }],
    decision: { nextStepMs: 200 },
  });
  expect(content.decision).not.toHaveProperty("nextStepMs");
});

test("a saved record that ends within a step loses only that step", async () => {
  for (const end of ["decision level_ppm=7", "action op=sw", "task pid=3 cp"]) {
    expect(await record(RECORD.slice(0, RECORD.lastIndexOf(end) + end.length))).toMatchObject({
      intervals: 1,
      lost: 5,
    });
  }
});

test.each([
  ['{"mlbTrace":1}\n', "record:1: resume: not the kernel's record"],
  [
    RECORD.replace("version=1", "version=2"),
    "record:1: version: the record is version 2, and this mlb reads version 1",
  ],
  [
    RECORD.replace("runtime_ns=2000", "runtime_ns=2e3"),
    'record:3: runtime_ns: expected a whole number, found "2e3"',
  ],
  [RECORD.replace(/decision.*\n/, ""), "record:7: resume: the step before it has no decision"],
  [RECORD.replace("cpu=1 runtime", "cpu=5 runtime"), "record:7: tasks[0].cpu: CPU 5 is not one of"],
  ["", "no step was recorded"],
])("a bad record is refused: %#", async (text, message) => {
  await expect(record(text)).rejects.toThrow(message);
});

test("damage gives an input error or steps, never a crash", () => {
  const damage = fc.tuple(
    fc.nat(RECORD.length),
    fc.nat(30),
    fc.string({ unit: fc.constantFrom(..."=, \n09x\\-") }),
  );
  fc.assert(
    fc.property(damage, ([start, length, text]) => {
      const parser = new RecordParser("record", shippedCore.schema);
      try {
        for (const line of (RECORD.slice(0, start) + text + RECORD.slice(start + length)).split("\n"))
          parser.push(line);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { numRuns: 500 },
  );
});

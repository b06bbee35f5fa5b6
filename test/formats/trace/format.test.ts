import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readTrace } from "../../../formats/trace/read.js";
import { replayTrace } from "../../../formats/trace/replay.js";
import { TraceWriter } from "../../../formats/trace/write.js";
import { formatCpuList, parseCpuList } from "../../../model/basics/cpu-list.js";
import { InputError } from "../../../model/basics/errors.js";
import { checkParams } from "../../../model/records/params.js";
import { CONTROL, damaged } from "../../measure/support.js";
import { mlb } from "../../support/cli.js";
import { scratchFile } from "../../support/scratch.js";

const HEADER = {
  mlbTrace: 1,
  source: "written",
  note: "",
  params: { inclinationPpm: 770_000, baselinePpm: 540_000, window: 2 },
  state: [
    { domain: 0, window: [1], intensive: [0] },
    { domain: 1, window: [], intensive: [] },
  ],
};
const INTERVAL = {
  timeNs: 4,
  durationNs: 4,
  cpus: "0-1,8191",
  bufferFull: 4,
  traffic: 4,
  tasks: [
    { pid: 1, comm: "lbm", cpu: 0, runtimeNs: 2, traffic: 2, allowed: "0" },
    { pid: 2, cpu: 1, runtimeNs: 2, traffic: 1 },
  ],
  decision: {
    levelPpm: 1,
    predicted: 1,
    average: 1,
    actions: [
      { op: "swap", pid: 2, from: 1, withPid: 1, to: 0 },
      { op: "promote", cpu: 1 },
    ],
    intensive: [0],
    stop: "source-drained",
  },
};
const [U32, U53, PID, CPU] = [2 ** 32 - 1, 2 ** 53 - 1, 2 ** 31 - 1, 8191];

/** The trace, with a blank line 2, and with one field set. */
function traceWith(field: string, value: unknown) {
  const [header, interval] = structuredClone([HEADER, INTERVAL]);
  const keys = field.split(/[.[\]]+/).filter((key) => key !== "");
  const isInHeader = keys[0] in HEADER;
  keys.slice(0, -1).reduce((parent, key) => parent[key], isInHeader ? header : interval)[keys.at(-1)] = value;
  return { text: `${JSON.stringify(header)}\n\n${JSON.stringify(interval)}\n`, line: isInHeader ? 1 : 3 };
}

async function recordsOf(path: string) {
  const records = [];
  for await (const batch of readTrace(path)) records.push(...batch);
  return records;
}

async function expectRefusal(field: string, value: unknown, reason = "") {
  const { text, line } = traceWith(field, value);
  const path = scratchFile("trace.jsonl", text);
  const error = await recordsOf(path).catch((error) => error);
  expect(error, `${field} = ${String(value).slice(0, 20)}`).toBeInstanceOf(InputError);
  expect(error.message).toContain(`${path}:${line}: ${field}: `);
  expect(error.message).toContain(reason);
}

test.each([
  ["params.inclinationPpm", 1, U32],
  ["params.baselinePpm", 0, U32],
  ["params.window", 1, 64],
  ["params.utilTolerancePercent", 0, 100],
  ["params.minRuntimePercent", 0, 100],
  ["state[0].domain", 0, 1023],
  ["state[0].window[0]", 0, 8192],
  ["state[0].intensive[0]", 0, CPU],
  ["timeNs", 0, U53],
  ["durationNs", 1, U53],
  ["domain", 0, 1023],
  ["bufferFull", 0, U53],
  ["traffic", 0, U53],
  ["tasks[1].pid", 0, PID],
  ["tasks[1].cpu", 0, CPU],
  ["tasks[1].runtimeNs", 0, U53],
  ["tasks[1].traffic", 0, U53],
  ["decision.levelPpm", 0, U32],
  ["decision.predicted", 0, 8192],
  ["decision.average", 0, U32],
  ["decision.actions[0].pid", 0, PID],
  ["decision.actions[0].withPid", 0, PID],
  ["decision.actions[0].from", 0, CPU],
  ["decision.actions[0].to", 0, CPU],
  ["decision.actions[1].cpu", 0, CPU],
  ["decision.intensive[0]", 0, CPU],
])("%s is a whole number from %d to %d", async (field, min, max) => {
  for (const value of [min, max])
    expect(await recordsOf(scratchFile("t", traceWith(field, value).text))).toHaveLength(2);
  for (const value of [min - 1, max + 1, min + 0.5, "1", null])
    await expectRefusal(field, value, `from ${min} to ${max}`);
});

test.each([
  ["mlbTrace", 2, "version 2, and this mlb reads version 1"],
  ["mlbTrace", "1", "expected version 1"],
  ["mlbTrace", undefined, "a trace begins with a header"],
  ["source", "guessed", "expected one of"],
  ["note", 7, "expected text"],
  ["params", undefined, "expected an object"],
  ["params.baselinePpm", undefined, "found nothing"],
  ["params.variant", "best", "expected one of"],
  ["state[1].domain", 0, "appears twice"],
  ["state[0].window", [1, 2, 3], "the limit is 2"],
  ["state[0].intensive", [5, 5], "appears twice"],
  ["cpus", "", "empty"],
  ["cpus", "0-8192", "above 8191"],
  ["cpus", "0-99999999999999999999", "above 8191"],
  ["cpus", "3-1", "backwards"],
  ["cpus", "0,,1", "expected a CPU list"],
  ["cpus", [0, 1], "expected text"],
  ["tasks", undefined, "expected a list"],
  ["tasks[1]", null, "expected an object"],
  ["tasks[1].pid", 1, "appears twice"],
  ["tasks[1].cpu", 2, "not one of the interval's cpus"],
  ["tasks[1].comm", 7, "expected text"],
  ["tasks[1].allowed", " ", "empty"],
  ["tasks[1].allowed", "8192", "above 8191"],
  ["decision.actions[0].op", "teleport", "expected one of"],
  ["decision.stop", "tired", "expected one of"],
])("%s = %j is refused", expectRefusal);

test("a pid that appears twice among many is found", async () => {
  const tasks = Array.from({ length: 100 }, (_, index) => ({ ...INTERVAL.tasks[1], pid: index % 99 }));
  await expect(recordsOf(scratchFile("t", traceWith("tasks", tasks).text))).rejects.toThrow(
    "tasks[99].pid: pid 0 appears twice",
  );
});

test("unknown fields are ignored, and traces can be concatenated", async () => {
  const { text } = traceWith("tasks[0].later", { any: ["thing"] });
  const records = await recordsOf(scratchFile("t", `\ufeff${text}\ufeff${text}`));
  expect(records.map(({ kind, line }) => [kind, line])).toEqual([
    ["header", 1],
    ["interval", 3],
    ["header", 4],
    ["interval", 6],
  ]);
});

test("a refusal is exit code 2, after the intervals before it", async () => {
  const path = scratchFile("t", `${traceWith("domain", 0).text}{"durationNs":4,"cp`);
  const { code, stdout, stderr } = await mlb("replay", path, "--json");
  expect([code, stdout.split("\n").length]).toEqual([2, 2]);
  expect(stderr).toContain(`${path}:4: not JSON`);
});

test("a CPU list comes back as it was written", () => {
  const ranges = fc.array(fc.tuple(fc.nat(8091), fc.nat(100)), { minLength: 1, maxLength: 5 });
  fc.assert(
    fc.property(ranges, (list) => {
      const cpus = [
        ...new Set(
          list.flatMap(([first, more]) => Array.from({ length: more + 1 }, (_, index) => first + index)),
        ),
      ];
      const parsed = parseCpuList(list.map(([first, more]) => `${first}-${first + more}`).join());
      expect(parsed.cpus).toEqual(cpus.sort((a, b) => a - b));
      expect(parseCpuList(formatCpuList(cpus)).set).toEqual(parsed.set);
    }),
  );
});

describe("damage gives a replay or a refusal with its line", () => {
  async function replays(path: string, text: string) {
    writeFileSync(path, text);
    try {
      for await (const { outcome } of replayTrace(path)) expect(outcome.decision.stop).toBeDefined();
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      expect(error.message.slice(path.length)).toMatch(/^:\d+: /);
    }
  }

  test("to the text", async () => {
    const path = scratchFile("t", "");
    await fc.assert(
      fc.asyncProperty(damaged(traceWith("domain", 0).text), (text) => replays(path, text)),
      { numRuns: 150 },
    );
  });

  test("to a field", async () => {
    const path = scratchFile("t", "");
    const fieldsOf = (value: unknown, at: string): string[] =>
      typeof value === "object"
        ? Object.entries(value).flatMap(([key, child]) => [
            `${at}.${key}`,
            ...fieldsOf(child, `${at}.${key}`),
          ])
        : [];
    const field = fc.constantFrom(...fieldsOf({ ...HEADER, ...INTERVAL }, ""));
    await fc.assert(
      fc.asyncProperty(field, fc.jsonValue({ maxDepth: 2 }), (name, value) =>
        replays(path, traceWith(name, value).text),
      ),
      { numRuns: 150 },
    );
  });
});

describe("the writer", () => {
  const interval = {
    ...INTERVAL,
    tasks: [{ ...INTERVAL.tasks[0], comm: '\x1b[2J\u009b"\n\ud800' }],
  } as never;

  test.each(["t.jsonl", "t.jsonl.gz"])("writes %s so that it reads back", async (name) => {
    const path = scratchFile(name, "");
    const writer = new TraceWriter(path);
    writer.header({ params: checkParams(HEADER.params) });
    writer.interval(interval);
    writer.commit();
    expect((await recordsOf(path))[1].interval).toEqual(interval);
    if (name === "t.jsonl") expect(readFileSync(path, "utf8")).not.toMatch(CONTROL);
    else expect(readFileSync(path).subarray(0, 2).toString("hex")).toBe("1f8b");
  });

  test("leaves the old file, and nothing else, unless it commits", () => {
    const path = scratchFile("t.jsonl", "old");
    const writer = new TraceWriter(path);
    writer.interval(interval);
    writer.discard();
    expect([readFileSync(path, "utf8"), readdirSync(dirname(path))]).toEqual(["old", ["t.jsonl"]]);
  });
});

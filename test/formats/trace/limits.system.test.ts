// The limits on size, in a process whose heap is capped.
import { spawnSync } from "node:child_process";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { MLB_ARGS } from "../../support/cli.js";
import { scratchFile } from "../../support/scratch.js";

const MIB = 2 ** 20;
const HEADER = '{"mlbTrace":1,"params":{"inclinationPpm":1,"baselinePpm":1}';
const START = `${HEADER}}\n{"durationNs":1,"cpus":"0-8191","bufferFull":1,"traffic":1,`;
const list = (count: number, item: (index: number) => string) =>
  `[${Array.from({ length: count }, (_, index) => item(index)).join()}]`;
const task = (pid: number, more = "") =>
  `{"pid":${pid},"cpu":${pid % 8192},"runtimeNs":1,"traffic":1${more}}`;
/** A gibibyte of one byte, in about a megabyte. */
const bomb = (byte: string) =>
  Buffer.concat([gzipSync(START), ...Array(64).fill(gzipSync(Buffer.alloc(16 * MIB, byte)))]);

function replay(contents: string | Buffer) {
  const path = scratchFile("trace", contents);
  const args = ["--max-old-space-size=256", ...MLB_ARGS, "replay", "--json", path];
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: "utf8", timeout: 120_000 });
  return { status, stderr: stderr.replace(path, "trace") };
}

test.each([
  [
    "a line over 64 MiB",
    () => `${START}"x":"${"x".repeat(64 * MIB)}"}`,
    "trace:2: the line is longer than 64 MiB",
  ],
  ["a gzip bomb", () => bomb(" "), "trace:2: the line is longer than 64 MiB"],
  [
    "deep nesting",
    () => `${START}"x":${"[".repeat(63 * MIB)}`,
    "trace:2: x: holds more than 1048576 JSON values",
  ],
  [
    "nesting just within the limit",
    () => `${START}"tasks":${"[".repeat(1e6)}${"]".repeat(1e6)}}`,
    "trace:2: tasks[0]: expected an object",
  ],
  [
    "keys just within the limit",
    () => `${START}"tasks":{${list(1e6, (key) => `"k${key}":0.5`).slice(1, -1)}}}`,
    "trace:2: tasks: expected a list",
  ],
  [
    "millions of tiny values",
    () => `${START}"tasks":[${"{},".repeat(21 * MIB)}{}]}`,
    "trace:2: tasks: holds more than",
  ],
  [
    "65,537 tasks",
    () => `${START}"tasks":${list(65_537, task)}}`,
    "trace:2: tasks: holds 65537 items, and the limit is 65536",
  ],
  [
    "a CPU list of 63 MiB",
    () => `${START}"tasks":[${task(1, `,"allowed":"${"0-8191,".repeat(9 * MIB)}0"`)}]}`,
    "trace:2: tasks[0].allowed: the CPU list is longer",
  ],
  [
    "a bad affinity after 65,535 wide ones",
    () =>
      `${START}"tasks":${list(65_536, (pid) => task(pid, `,"allowed":"${pid >> 8}-8191,${pid === 65_535 ? 2 ** 32 : pid & 255}"`))}}`,
    "trace:2: tasks[65535].allowed: CPU 4294967296 is above 8191",
  ],
  ["1,025 domains", () => `${HEADER},"state":${list(1025, () => "{}")}}`, "trace:1: state: holds 1025 items"],
])("%s is refused", (_name, make, message) => {
  expect(replay(make())).toEqual({ status: 2, stderr: expect.stringContaining(message) });
});

test("the largest interval is read", () => {
  const actions = list(40_960, () => '{"op":"swap","pid":1,"from":1,"withPid":2,"to":2}');
  const decision = `{"levelPpm":0,"predicted":0,"average":0,"actions":${actions},"intensive":${list(8192, String)},"stop":"at-cap"}`;
  const tasks = list(65_536, (pid) => task(pid, ',"comm":"a","allowed":"0-8191"'));
  const line = `${START}"tasks":${tasks},"decision":${decision},"padding":"`;
  const length = line.length - line.indexOf("\n") - 1;
  expect(replay(`${line}${"x".repeat(64 * MIB - length - 2)}"}\n`)).toEqual({ status: 0, stderr: "" });
});

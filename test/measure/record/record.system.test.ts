import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { inspectCpu, readTopology } from "../../../host/machine/topology.js";
import { run, runOrFail } from "../../../host/run.js";
import { queueInputsOf } from "../../../measure/record/inputs.js";
import { mlb } from "../../support/cli.js";
import { scratchDirectory, scratchFile } from "../../support/scratch.js";
import { buildFaulter, mlbProcess, replacePerf, setPath } from "../machine.js";
import { CONTROL, readTraceFile, SOFTWARE_EVENTS } from "../support.js";

const FAULTER = buildFaulter();
const NAME = "a b:\x1b[2J\"\n'#c";
const CPU = String([...readTopology().values()][0].at(-1));
const newTrace = () => join(scratchDirectory(), "trace.jsonl");
const recording = (out: string) =>
  mlbProcess("Recording", "record", "--out", out, "--interval", "0.25", ...SOFTWARE_EVENTS);

function appearancesOf(pid: number, out: string) {
  const tasks = readTraceFile(out).intervals.flatMap(({ tasks, durationNs }) =>
    tasks.filter((task) => task.pid === pid).map((task) => ({ ...task, durationNs })),
  );
  return { tasks, total: (key: string) => tasks.reduce((sum, task) => sum + task[key], 0) };
}

test("a task that starts later agrees with perf stat, and Ctrl-C leaves a trace that verifies", async () => {
  const out = newTrace();
  const { child, ended } = await recording(out);
  const stat = await run("perf", [
    "stat",
    "-x,",
    "-e",
    "page-faults,task-clock",
    FAULTER,
    NAME,
    CPU,
    "50000",
    "1.5",
  ]);
  child.kill("SIGINT");
  child.kill("SIGINT");
  const { code, stderr } = await ended;
  expect(code, stderr).toBe(0);

  const { tasks, total } = appearancesOf(Number(stat.stdout), out);
  const [faults, clock] = stat.stderr
    .trim()
    .split("\n")
    .map((row) => row.split(","));
  const runtimeNs = Number(clock[3]);
  console.log(
    `page faults: ${total("traffic")} of ${faults[0]}; runtime: ${total("runtimeNs")} of ${runtimeNs} ns`,
  );
  expect(Math.abs(total("traffic") / Number(faults[0]) - 1)).toBeLessThan(0.05);
  expect(Math.abs(total("runtimeNs") / runtimeNs - 1)).toBeLessThan(0.05);
  // It spins, so on an idle machine only the timer sees it.
  expect(tasks.length).toBeGreaterThanOrEqual(6);
  for (const task of tasks.slice(1)) {
    expect(task).toMatchObject({ comm: NAME, cpu: Number(CPU), allowed: CPU });
    expect(task.runtimeNs).toBeLessThanOrEqual(task.durationNs);
  }
  const awake = tasks.map(({ awakePercent = 100 }) => awakePercent).sort((a, b) => a - b);
  expect(awake[Math.floor(awake.length / 2)]).toBeGreaterThan(85);

  expect(readFileSync(out, "utf8") + (await mlb("replay", out)).stdout).not.toMatch(CONTROL);
  const verified = await mlb("verify", out, "--backend", "native", "--json");
  expect(JSON.parse(verified.stdout), verified.stderr).toMatchObject({ result: "identical" });
});

test("--duration gives exactly that long, and one event may play both parts", async () => {
  const out = newTrace();
  const events = ["--traffic-event", "cs", "--full-event", "context-switches"];
  const { code, stderr } = await mlb(
    "record",
    "--out",
    out,
    "--interval",
    "0.4",
    "--duration",
    "1",
    ...events,
  );
  expect(code, stderr).toBe(0);
  const intervals = readTraceFile(out).intervals.filter(({ domain }, _, [first]) => domain === first.domain);
  expect(intervals.map(({ durationNs }) => durationNs)).toEqual([4e8, 4e8, 2e8]);
  expect(intervals[0].traffic).toBeGreaterThan(0);
  expect(intervals[0].bufferFull).toBe(intervals[0].traffic);
});

test("repeated events add up", async () => {
  const out = newTrace();
  const events = ["--traffic-event", "cs", "--traffic-event", "cpu-clock", "--full-event", "cpu-clock"];
  const { code, stderr } = await mlb("record", "--out", out, "--duration", "0.2", ...events);
  expect(code, stderr).toBe(0);
  const [{ traffic, bufferFull }] = readTraceFile(out).intervals;
  expect(bufferFull).toBeGreaterThan(1e8);
  expect(traffic).toBeGreaterThan(bufferFull);
});

test("samples that are lost are reported", async () => {
  const { child, ended } = await recording(newTrace());
  // While nothing reads, 200,000 context switches overflow perf's buffers.
  child.kill("SIGSTOP");
  await runOrFail("perf", ["bench", "sched", "pipe", "--loop", "100000"]);
  child.kill("SIGCONT");
  await sleep(2000);
  child.kill("SIGTERM");
  expect(await ended).toMatchObject({ code: 0, stderr: expect.stringMatching(/perf lost [1-9]\d* samples/) });
});

test("if perf is killed, the trace is kept and the failure told", async () => {
  const out = newTrace();
  const { child, ended } = await recording(out);
  await sleep(1000);
  const [perf] = readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, "utf8")
    .trim()
    .split(" ")
    .filter((pid) => readFileSync(`/proc/${pid}/cmdline`, "utf8").startsWith("perf\0record"));
  process.kill(Number(perf), "SIGKILL");
  expect(await ended).toMatchObject({ code: 3, stderr: expect.stringContaining("perf failed") });
  expect(readTraceFile(out).intervals.length).toBeGreaterThan(0);
});

test("a recording follows the default policy, and needs neither constants nor a buffer-full event", async () => {
  const out = newTrace();
  const flags = [
    "--duration",
    "0.3",
    "--traffic-event",
    "cs",
    "--traffic-bytes",
    "640",
    "--param",
    "window=3",
  ];
  const { code, stderr } = await mlb("record", "--out", out, ...flags);
  expect(code, stderr).toBe(0);
  expect(stderr).not.toMatch(/calibrate|unit of/);
  const { header, intervals } = readTraceFile(out);
  expect(header.params).toMatchObject({ variant: "fair", window: 3, baselinePpm: 2 ** 32 - 1 });
  expect(header.note).toContain("cs (640 bytes a count)");
  expect(intervals[0].traffic).toBeGreaterThan(0);
});

test("fair goes without a platform's buffer-full event that cannot be counted, and repaired does not", async () => {
  const platform = scratchFile(
    "box.json",
    JSON.stringify({
      mlbPlatform: 1,
      name: "box",
      description: "A machine that lacks one event",
      trafficEvent: { name: "cs", type: 1, config: "0x3" },
      fullEvent: { name: "software/config=0xffff/", type: 1, config: "0xffff" },
    }),
  );
  const command = ["record", "--out", newTrace(), "--duration", "0.2", "--platform", platform];
  expect(await mlb(...command)).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("cannot be counted here"),
  });
  expect(await mlb(...command, "--param", "variant=repaired")).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("does not support the event"),
  });
});

test("the output of the installed perf script is imported", async () => {
  const out = newTrace();
  const [data, from] = [join(dirname(out), "perf.data"), join(dirname(out), "script.txt")];
  const group = "{context-switches/period=1/,page-faults}:S";
  const pid = await runOrFail("perf", [
    "record",
    "-aBN",
    "-e",
    group,
    "-o",
    data,
    "--",
    "sh",
    "-c",
    '"$@"; sleep 0.1',
    "sh",
    FAULTER,
    NAME,
    CPU,
    "20000",
    "0",
  ]);
  const fields = ["--header", "-I", "--show-task-events", "-F", "comm,tid,cpu,time,period,event"];
  const importWith = (...flags: string[]) => {
    const script = ["script", "-i", data, "--symfs", "/dev/null", ...flags];
    writeFileSync(from, execFileSync("perf", script, { maxBuffer: 1 << 30 }));
    return mlb("record", "--from", from, "--out", out, ...SOFTWARE_EVENTS);
  };
  for (const flags of [fields, ["--reltime", "--ns", "--show-task-events", "-F", "+misc,+pid"]]) {
    const { code, stderr } = await importWith(...flags);
    expect(code, stderr).toBe(0);
    const { tasks, total } = appearancesOf(Number(pid), out);
    expect(tasks.at(-1).comm).toBe(NAME);
    expect(Math.abs(total("traffic") / 20_000 - 1)).toBeLessThan(0.05);
  }
  expect((await importWith(...fields)).stderr).not.toContain("names no caches");
  const [[, cpus]] = readTopology();
  const { queues = [] } = readTraceFile(out).intervals[0];
  const traits = queues
    .map(({ traffic, busyNs, ...rest }) => rest)
    .filter((queue) => Object.keys(queue).length > 1);
  expect(traits.filter(({ cpu }) => cpus.includes(cpu))).toEqual(
    queueInputsOf(cpus, (cpu) => ({ ...inspectCpu(cpu), capacity: undefined })).queues ?? [],
  );
  expect((await importWith("--deltatime")).stderr).toContain("--deltatime");
});

test.each([
  ["no such event", "no-such-event", 2, /no-such-event: perf knows no such event.*perf list/, () => {}],
  ["an unsupported event", "software/config=0xffff/", 3, /does not support the event.*page-faults/, () => {}],
  [
    "no perf",
    "page-faults",
    3,
    /perf is not installed; run apt-get install linux-perf/,
    () => setPath(scratchDirectory()),
  ],
  [
    "no permission",
    "page-faults",
    3,
    /no permission.*sysctl kernel.perf_event_paranoid=0/,
    () => replacePerf("echo 'perf_event_paranoid setting is 2:' >&2; exit 255"),
  ],
])("%s gets its cause and remedy, and no file", async (_name, event, code, message, prepare) => {
  const out = newTrace();
  prepare();
  const result = await mlb(
    "record",
    "--out",
    out,
    "--duration",
    "1",
    "--traffic-event",
    event,
    "--full-event",
    "cs",
  );
  expect(result).toMatchObject({ code, stderr: expect.stringMatching(message) });
  expect(readdirSync(dirname(out))).toEqual([]);
});

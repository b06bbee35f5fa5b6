// mlb run as a wrapper, with real helpers and real processes. Nothing here depends on an idle machine.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { buildProgram, PROGRAM_FLAGS } from "../../host/build-program.js";
import { Helper } from "../../host/helper.js";
import { parseStat } from "../../host/machine/stat.js";
import { inspectTask } from "../../host/machine/task.js";
import { packageFile } from "../../host/package-files.js";
import { run } from "../../host/run.js";
import { ASLEEP, carryOut } from "../../run/carry-out.js";
import { readTrialResult } from "../../run/trial/file.js";
import { mlb } from "../support/cli.js";
import { oneFileCopy, secondReleaseCopy } from "../support/policies.js";
import { scratchDirectory } from "../support/scratch.js";
import { cpuOf, descendantsOf, maskOf, named, setMask } from "./observe.js";
import { folderWithLoad, MLB, startGroup, startRun, traceIn, until } from "./support.js";

const TRACE = ["--trace", "trace.jsonl"];
const tasksOf = ({ intervals }, comm) =>
  intervals.flatMap(({ tasks }) => tasks.filter((task) => task.comm === comm));

test.each(["events", "launch", "migrate", "watch"])("%s.c compiles without a warning", async (name) => {
  const args = [...PROGRAM_FLAGS, "-Wextra", packageFile("templates/run", `${name}.c`), "-o", "/dev/null"];
  expect(await run("gcc", args)).toMatchObject({ code: 0, stderr: "" });
});

test("the streams, other open files, the arguments and the exit code pass through", async () => {
  const cwd = scratchDirectory();
  const command = [
    "sh",
    "-c",
    'cat; echo "$0" >&2; echo three >&3; echo nine >&9; echo same >&7; echo gone >&6 && exit 42',
    "$(a b) --pid",
  ];
  const { child, ended } = startGroup(
    ["sh", "-c", '"$@" 3>three 9>nine 6>/dev/null 7>&1 8>&1', "-", ...MLB, "run", "--", ...command],
    { cwd },
  );
  child.stdin.end("in\0put");
  const { code, stdout, stderr } = await ended;
  expect([code, stdout]).toEqual([42, "in\0putsame\n"]);
  expect(stderr).toMatch(/^\$\(a b\) --pid\n(mlb run: .*\n)+$/);
  expect(stderr).toContain("Nothing moved: ");
  expect(["three", "nine"].map((name) => readFileSync(join(cwd, name), "utf8"))).toEqual([
    "three\n",
    "nine\n",
  ]);
});

test("a signal reaches the command once, whether it is sent to mlb or to the whole group", async () => {
  const script = `
    for (const name of ["SIGINT", "SIGUSR2"]) process.on(name, () => console.log(name));
    console.log("ready");
    setInterval(() => {}, 1000);`;
  const { child, output, ended } = startGroup([...MLB, "run", "--", process.execPath, "-e", script]);
  const lines = (count) => until(() => output.stdout.split("\n").length > count);
  await lines(1);
  for (const [index, [pid, signal]] of [
    [-child.pid, "SIGINT"],
    [child.pid, "SIGUSR2"],
    [child.pid, "SIGINT"],
  ].entries()) {
    process.kill(pid, signal);
    await lines(index + 2);
  }
  child.kill("SIGTERM");
  expect(await ended).toMatchObject({ code: 143, stdout: "ready\nSIGINT\nSIGUSR2\nSIGINT\n" });
});

test("a command that dies of Ctrl-C takes mlb with it, after the trace is written", async () => {
  const cwd = scratchDirectory();
  const { child, ended, find } = startRun(TRACE, "exec sleep 600", cwd);
  await find("sleep", 1);
  process.kill(-child.pid, "SIGINT");
  expect(await ended).toMatchObject({ signal: "SIGINT", stderr: expect.stringContaining("Nothing moved") });
  expect(traceIn(cwd).header.source).toBe("run");
});

test.each([
  [["--", "no such"], 127, "mlb: 'no such': no such command; no shell reads it"],
  [["--", "/etc/passwd"], 126, "mlb: /etc/passwd: cannot run it: permission denied"],
  [[], 2, "give either a command, after --, or --pid"],
  [["--pid", "1", "--", "touch", "ran"], 2, "give either a command"],
  [["--pid", "2147483647"], 2, "--pid 2147483647: no such process"],
  [["--assume", "a=-1", "--", "touch", "ran"], 2, "Expected NAME=GBPS"],
  [["--source", "assume", "--", "touch", "ran"], 2, "--source assume needs at least one --assume"],
  [["--param", "windows=3", "--", "touch", "ran"], 2, '--param: a run cannot set "windows"'],
  [
    ["--param", "traffic_event=1:999", "--", "touch", "ran"],
    3,
    "--source counters: 1:999: this machine has no such event",
  ],
  [["--param", "traffic_event=1:9", "--", "touch", "ran"], 3, "1:9 opens but never counts"],
  [["--trace", "no/folder", "--", "touch", "ran"], 2, "no/folder: cannot write it"],
])("%j exits with %i, says why and runs nothing", async (args, code, message) => {
  const cwd = scratchDirectory();
  expect(await startGroup([...MLB, "run", ...args], { cwd }).ended).toMatchObject({
    code,
    stderr: expect.stringContaining(message),
  });
  expect(existsSync(join(cwd, "ran"))).toBe(false);
});

test("the estimate tells a stream from a spinner, orphans included, and the trace verifies", async () => {
  const cwd = folderWithLoad();
  const script = "(./load hungry stream 6 &); ./load quiet spin 6";
  const { code, stderr } = await startRun([...TRACE, "--dry-run", "--source", "estimate"], script, cwd).ended;
  expect(code).toBe(0);
  expect(stderr).toMatch(
    /traffic is an estimate.*\n.*Hungry: hungry \([\d.]+ GB\/s a thread, estimated\)\.\n/,
  );
  const trace = traceIn(cwd);
  expect(trace.header.note).toContain("traffic is an estimate");
  expect(new Set(tasksOf(trace, "quiet").map(({ traffic }) => traffic))).toEqual(new Set([0]));
  const { stdout } = await mlb("verify", "--backend", "native", "--json", join(cwd, "trace.jsonl"));
  expect(JSON.parse(stdout)).toMatchObject({ result: "identical", intervals: trace.intervals.length });
});

test("an event is counted for each thread, and an assumption takes its place", async () => {
  const cwd = folderWithLoad();
  // The task clock counts nanoseconds, so its count is known.
  const flags = [...TRACE, "--param", "traffic_event=1:1", "--assume", "told=6.4"];
  const { stderr } = await startRun(flags, "./load told spin 4 & ./load counted spin 4", cwd).ended;
  expect(stderr).toMatch(/Hungry: counted \(.*, counted\)/);
  const ratioOf = (comm) => {
    const tasks = tasksOf(traceIn(cwd), comm).slice(2);
    return (
      tasks.reduce((all, { traffic }) => all + traffic, 0) /
      tasks.reduce((all, { runtimeNs }) => all + runtimeNs, 0)
    );
  };
  expect(ratioOf("counted")).toBeCloseTo(1, 0);
  expect(ratioOf("told")).toBeCloseTo(0.1, 4);
});

test("--pid watches that process and its descendants alone, until it ends", async () => {
  const cwd = folderWithLoad();
  startGroup(["./load", "stranger", "spin", "60"], { cwd });
  const target = startGroup(["sh", "-c", "./load member spin 60 & read line"], { cwd });
  const { ended, find } = startGroup([...MLB, "run", "--pid", `${target.child.pid}`, ...TRACE], { cwd });
  await find("mlb-events", 1);
  await new Promise((resolve) => setTimeout(resolve, 2000));
  target.child.stdin.end("\n");
  expect((await ended).code).toBe(0);
  const names = traceIn(cwd).intervals.flatMap(({ tasks }) => tasks.map(({ comm }) => comm));
  expect(new Set(names.filter((name) => name !== "sh"))).toEqual(new Set(["member", "(others)"]));
});

test("when the model fails, the command goes on to its own end", async () => {
  const model = secondReleaseCopy([
    "fair.ts",
    "decision.looks = 0;",
    "decision.looks = 0;\n  while (step.interval.durationNs > 0) decision.looks = 1;",
  ]);
  const { child, output, ended } = startRun(["--model", model], "read line; echo $line; exit 7");
  await until(() => output.stderr.includes("Stopped placing: the model failed at fair.ts:"));
  child.stdin.end("still here\n");
  expect(await ended).toMatchObject({ code: 7, stdout: "still here\n" });
});

test("a policy of one file runs, and the paper's says what it lacks", async () => {
  const cwd = folderWithLoad();
  const [model, script] = [oneFileCopy(), "./load a spin 2"];
  expect(
    (await startRun([...TRACE, "--model", model, "--assume", "a=9"], script, cwd).ended).stderr,
  ).not.toContain("Stopped");
  expect(
    await mlb("verify", "--backend", "native", "--model", model, join(cwd, "trace.jsonl")),
  ).toMatchObject({ code: 0 });
  const paper = ["--param", "variant=listing", "--source", "estimate"];
  expect((await startRun(paper, script, cwd).ended).stderr).toContain("which only hardware counters give");
});

test("a move keeps the thread's own mask, and is refused outside it, for a stranger and for one that forks", async () => {
  const { child } = startGroup(["./load", "a", "spin", "600"], { cwd: folderWithLoad() });
  await until(() => inspectTask(child.pid)?.comm === "a");
  const helper = new Helper(await buildProgram("migrate"));
  const move = async (to, thread = {}) => {
    const threads = new Map(thread === null ? [] : [[child.pid, thread]]);
    return (await carryOut(helper, [{ op: "move", pid: child.pid, from: 1 - to, to }], threads))[0].obstacle;
  };
  const free = maskOf(child.pid);
  expect([await move(0), await move(1), maskOf(child.pid)]).toEqual([undefined, undefined, free]);
  setMask(child.pid, 0);
  expect([await move(0), await move(1), maskOf(child.pid)]).toEqual([
    undefined,
    "the thread's own affinity forbids it",
    "0",
  ]);
  expect(await move(0, null)).toBe("the task is not one of the command's");
  expect(await move(0, { isForking: true })).toBe("the thread was starting threads or processes");
  await helper.close();
});

test("a sleeper is not moved, nor is its partner, and the watch tells when it wakes", async () => {
  const { child: sleeper } = startGroup(["sh", "-c", "read line; while :; do :; done"]);
  const { child: spinner } = startGroup(["sh", "-c", "while :; do :; done"]);
  const [migrate, watch] = [
    new Helper(await buildProgram("migrate")),
    new Helper(await buildProgram("watch")),
  ];
  onTestFinished(() => Promise.all([migrate.close(), watch.close()]));
  await new Promise((resolve) => setTimeout(resolve, 1000));
  const [{ pid }, from, free] = [sleeper, cpuOf(sleeper.pid), maskOf(sleeper.pid)];
  const to = from === 0 ? 1 : 0;
  const threads = new Map([pid, spinner.pid].map((each) => [each, {}]));
  const actions = [
    { op: "move", pid, from, to },
    { op: "swap", pid, from, to, withPid: spinner.pid },
    { op: "swap", pid: spinner.pid, from: to, to: from, withPid: pid },
  ];
  expect(await carryOut(migrate, actions, threads)).toEqual(
    actions.map((action) => ({ action, obstacle: ASLEEP })),
  );
  expect([cpuOf(pid), maskOf(pid), maskOf(spinner.pid)]).toEqual([from, free, free]);

  expect(await watch.ask([`await ${spinner.pid} ${pid}`, "wait 3 10"])).toEqual(["0", "0"]);
  sleeper.stdin.write("\n");
  expect(await watch.ask([`await ${spinner.pid} ${pid}`, "wait 3000 10"])).toEqual(["0", "1"]);
});

test("a thread that sleeps is in every step, with its time awake and its CPU's counts", async () => {
  const cwd = folderWithLoad();
  await startRun(
    [...TRACE, "--dry-run", "--source", "assume", "--assume", "b=6.4"],
    "exec ./load b bursts 8 170",
    cwd,
  ).ended;
  const intervals = traceIn(cwd)
    .intervals.filter(({ domain }) => domain === 0)
    .slice(2);
  const tasks = tasksOf({ intervals }, "b");
  expect([tasks.length, new Set(tasks.map(({ asleep }) => asleep))]).toEqual([
    intervals.length,
    new Set([true, undefined]),
  ]);
  for (const [index, { cpu, runtimeNs, traffic, awakePercent = 100 }] of tasks.entries()) {
    const { durationNs, queues = [] } = intervals[index];
    expect(awakePercent).toBeGreaterThanOrEqual(Math.floor((100 * runtimeNs) / durationNs));
    expect([traffic, queues.find((queue) => queue.cpu === cpu)?.traffic]).toEqual([
      expect.closeTo(runtimeNs / 10, -1),
      undefined,
    ]);
  }
  expect(Math.min(...tasks.map(({ awakePercent = 100 }) => awakePercent))).toBeLessThan(70);
});

test("a policy that moves only sleepers has them moved, and gets the steps that it asks for", async () => {
  const [cwd, model] = [folderWithLoad(), join(scratchDirectory(), "model")];
  await mlb("init", model, "--policy", "blank");
  writeFileSync(
    join(model, "index.ts"),
    `// Restless.
import { canMove, type Decision, type Interval, moveTask } from "./policy.js";

export function balance(interval: Interval, decision: Decision): void {
  decision.nextStepMs = 10;
  for (const queue of interval.queues) {
    for (const task of queue.tasks) {
      const other = task.cpu === 0 ? 1 : 0;
      if (task.asleep && canMove(task, other)) moveTask(decision, task, other);
    }
  }
}
`,
  );
  const flags = [...TRACE, "--model", model, "--param", "interval_ms=60000", "--assume", "b=1"];
  const { stderr } = await startRun(flags, "exec ./load b bursts 10 110", cwd).ended;
  expect(stderr).toMatch(/Moved, in \d+ one-way moves?: b /);
  const { intervals } = traceIn(cwd);
  const asked = intervals.flatMap(({ decision }) => decision.actions).length;
  const told = [...stderr.matchAll(/(?:Moved, in|Left out) (\d+)/g)].map(([, count]) => Number(count));
  expect(told.reduce((all, count) => all + count)).toBe(asked);
  const steps = new Set(intervals.map(({ timeNs }) => timeNs)).size;
  expect(steps).toBeGreaterThan(10);
  expect(steps).toBeLessThanOrEqual(42);
});

test("a stopped helper does not keep mlb from ending", async () => {
  const { child, ended, find } = startRun([], "./load a spin 600 & read line; kill $!", folderWithLoad());
  await find("a", 1);
  const [helper] = await find("mlb-events", 1);
  process.kill(helper, "SIGSTOP");
  await new Promise((resolve) => setTimeout(resolve, 1500));
  expect(named(child.pid, "mlb-events")).toEqual([helper]);
  child.stdin.end("\n");
  const { code } = await ended;
  process.kill(helper, "SIGKILL");
  expect(code).toBe(0);
});

test("trial --via run gives a result that opens, says what it is, and names nothing", async () => {
  const cwd = folderWithLoad();
  const flags = [
    "--via",
    "run",
    "--rounds",
    "2",
    "--json",
    "--report",
    "report.html",
    ...TRACE,
    "--assume",
    "secret=9",
  ];
  const { stdout } = await startGroup([...MLB, "trial", ...flags, "--", "./load", "secret", "spin", "1"], {
    cwd,
  }).ended;
  const result = JSON.parse(stdout);
  expect(result).toMatchObject({
    mlbTrial: 1,
    via: "run",
    replay: "none",
    rounds: 2,
    params: { variant: "fair" },
  });
  expect(result.steps).toBeGreaterThan(0);
  writeFileSync(join(cwd, "result.json"), stdout);
  expect(await readTrialResult(join(cwd, "report.html"))).toEqual(
    await readTrialResult(join(cwd, "result.json")),
  );
  const [page, trace] = ["report.html", "trace.jsonl"].map((name) => readFileSync(join(cwd, name), "utf8"));
  expect(page).toContain("(via mlb run, not the patch)</h1>");
  expect(page + trace).not.toContain("secret");
  expect((await mlb("verify", "--backend", "native", join(cwd, "trace.jsonl"))).code).toBe(0);
});

test("without --via run, an unpatched kernel exits with 3 and names the flag", async () => {
  expect(await mlb("trial", "--", "true")).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("--via run"),
  });
  expect(await mlb("trial", "--assume", "a=1", "--", "true")).toMatchObject({
    code: 2,
    stderr: "mlb: --assume goes only with --via run\n",
  });
});

test("the command gets none of Node's own files", async () => {
  const script = "ls /proc/$$/fd; true";
  const [plain, placed] = [await startGroup(["sh", "-c", script]).ended, await startRun([], script).ended];
  expect(plain.stdout).toMatch(/^0\n1\n2\n/);
  expect(placed.stdout).toBe(plain.stdout);
});

test("more threads than mlb may open files are all watched", async () => {
  const cwd = folderWithLoad();
  const script = "./load n nappers 4 300 & ./load s spin 4; exit 6";
  const words = [
    "sh",
    "-c",
    'ulimit -n 256; exec "$@"',
    "-",
    ...MLB,
    "run",
    "--assume",
    "s=9",
    "--",
    "sh",
    "-c",
    script,
  ];
  expect(await startGroup(words, { cwd }).ended).toMatchObject({
    code: 6,
    stderr: expect.stringContaining("Hungry: s (9.0"),
  });
});

test("a command that suspends itself suspends mlb, as a shell expects, and resumes it", async () => {
  // Without job control, the group would be an orphan, which ignores SIGTSTP.
  const shell = startGroup([
    "bash",
    "-c",
    'set -m; "$@" & read line; wait -f $!',
    "-",
    ...MLB,
    "run",
    "--",
    "sleep",
    "600",
  ]);
  const [command] = await shell.find("sleep", 1);
  const [runner] = descendantsOf(shell.child.pid);
  onTestFinished(() => void process.kill(-runner, "SIGKILL"));
  const isStopped = () => parseStat(readFileSync(`/proc/${runner}/stat`, "utf8"))("state") === "T";
  process.kill(command, "SIGTSTP");
  await until(isStopped);
  process.kill(command, "SIGCONT");
  await until(() => !isStopped());
  expect(descendantsOf(runner)).toContain(command);
});

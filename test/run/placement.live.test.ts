// What mlb run does to real tasks on CPUs 0 and 1 of this machine, which must be otherwise idle.
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { ProcessTree } from "../../host/machine/process-tree.js";
import { inspectTask } from "../../host/machine/task.js";
import { cpuOf, descendantsOf, maskOf, mix, runtimeOf, setMask, shareOfTime } from "./observe.js";
import { folderWithLoad, startGroup, startRun, traceIn, until } from "./support.js";

const TRACE = ["--trace", "trace.jsonl"];
const together = ([one, other]: number[]) => cpuOf(one) === cpuOf(other);

async function startMixed(flags = []) {
  const cwd = folderWithLoad();
  const script = "for i in 1 2; do ./load hungry stream 90 & ./load quiet spin 90 & done; wait";
  const run = startRun(flags, script, cwd);
  const [hungry, quiet] = [await run.find("hungry", 2), await run.find("quiet", 2)];
  mix(hungry, quiet);
  const finish = () => {
    for (const pid of [...hungry, ...quiet].filter(maskOf)) process.kill(pid, "SIGALRM");
    return run.ended;
  };
  return { ...run, cwd, hungry, quiet, all: [...hungry, ...quiet], finish };
}

const settled = (pair: number[]) =>
  until(async () => (await shareOfTime(1, () => together(pair))) > 0.9, 20_000);

test("with no flags, streams are gathered and keep their CPU time, and part when the quiet ones end", async () => {
  const { hungry, quiet, all, finish } = await startMixed();
  await settled(hungry);
  mix(hungry, quiet);
  const before = all.map(runtimeOf);
  const gathered = await shareOfTime(10, () => together(hungry));
  const times = all.map((pid, index) => runtimeOf(pid) - before[index]);
  // The stock scheduler gives about a third. How near to all of the time it comes is for the benchmark to say.
  expect(gathered).toBeGreaterThan(0.75);
  expect(Math.min(...times) / (times.reduce((a, b) => a + b) / 4)).toBeGreaterThan(0.9);
  expect(await shareOfTime(1, () => all.every((pid) => maskOf(pid) === "0-1"))).toBeGreaterThan(0.9);

  for (const pid of quiet) process.kill(pid, "SIGALRM");
  await sleep(100);
  expect(await shareOfTime(2, () => !together(hungry))).toBeGreaterThan(0.9);
  expect((await finish()).stderr).toMatch(/Hungry: hungry .*\n(.*\n)*.*(Moved, in|The veto took back)/);
});

test("it follows a change of roles", async () => {
  const { hungry, quiet, finish } = await startMixed();
  await settled(hungry);
  for (const pid of [hungry[1], quiet[0]]) process.kill(pid, "SIGUSR1");
  await settled([hungry[0], quiet[0]]);
  expect((await finish()).stderr).toMatch(/Hungry: hungry .*, quiet .*\n.*Moved, in/);
});

test("a mask that the user sets meanwhile stands, and so does the command when mlb is killed", async () => {
  const { child, hungry, all } = await startMixed();
  await settled(hungry);
  const [here, there] = [cpuOf(hungry[0]), 1 - cpuOf(hungry[0])];
  setMask(hungry[0], here);
  setMask(hungry[1], there);
  const masks = [`${here}`, `${there}`, "0-1", "0-1"];
  await sleep(1500);
  expect(all.map(maskOf)).toEqual(masks);
  const helpers = descendantsOf(child.pid).filter((pid) => /^mlb-(?!launch)/.test(inspectTask(pid)?.comm));
  expect(helpers.length).toBeGreaterThan(0);
  child.kill("SIGKILL");
  await until(() => helpers.every((pid) => !new ProcessTree(pid).isRootAlive));
  expect(all.map(maskOf)).toEqual(masks);
  expect(all.map((pid) => inspectTask(pid).isRunnable)).toEqual([true, true, true, true]);
});

test("a thread that forks is left alone, and the summary says so", async () => {
  // Not mixed by hand, since a child would inherit taskset's pin.
  const script = "for i in 1 2; do ./load hungry fork 4 & ./load quiet fork 4 & done; wait";
  const { stdout, stderr } = await startRun(["--assume", "hungry=20"], script, folderWithLoad()).ended;
  expect(stdout).toBe("");
  expect(stderr).toMatch(/Nothing moved: .*starting threads or children, and was left alone/);
});

test("other people's load reaches the model on its CPU, and is never touched", async () => {
  const rival = startGroup(["taskset", "-c", "1", "./load", "rival", "spin", "90"], {
    cwd: folderWithLoad(),
  });
  const { cwd, finish } = await startMixed(TRACE);
  await sleep(3000);
  await finish();
  const { intervals } = traceIn(cwd);
  const steady = intervals.map(({ tasks }) =>
    tasks.filter(({ comm, runnablePercent }) => comm === "(others)" && !runnablePercent),
  );
  expect(
    steady.filter((tasks) => tasks.some(({ cpu }) => cpu === 1)).length / intervals.length,
  ).toBeGreaterThan(0.6);
  expect(maskOf(rival.child.pid)).toBe("1");
});

test("a dry run decides, and moves nothing", async () => {
  const { hungry, quiet, finish } = await startMixed(["--dry-run"]);
  for (let round = 0; round < 4; round++) {
    await sleep(1000);
    mix(hungry, quiet);
  }
  expect((await finish()).stderr).toMatch(
    /Nothing moved, since this was a dry run. The model asked for [1-9]/,
  );
});

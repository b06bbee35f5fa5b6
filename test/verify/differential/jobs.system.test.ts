import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test, vi } from "vitest";
import { loadModel } from "../../../kernel-patch/model-copy/load.js";
import { verify } from "../../../verify/index.js";
import { MLB_ARGS, mlb } from "../../support/cli.js";
import { editedCore, HEADER, quietInterval, TRAPS, traceFile, trappedCore } from "../../support/cores.js";
import { folderOf, remembering } from "../../support/one-file.js";
import { ALGORITHM_CASES, scratchDirectory } from "../../support/scratch.js";

const NATIVE = ["--backend", "native"];
const quiet = (count: number) => Array(count).fill(quietInterval());

/** All that a run prints and writes, without its times. */
async function outputOf(folder: string, ...args: string[]) {
  const [junit, saved] = [join(folder, "junit.xml"), join(folder, "found.jsonl")];
  const { code, stdout, stderr } = await mlb("verify", "--json", "--junit", junit, "--save", saved, ...args);
  const files = readdirSync(folder).map((name) =>
    readFileSync(join(folder, name), "utf8").replace(/time="[\d.]+"/g, ""),
  );
  return {
    code,
    stderr,
    files,
    json: stdout && JSON.parse(stdout, (key, value) => (key === "seconds" ? undefined : value)),
  };
}

/** With three jobs, the second and the third part go to workers. */
async function sameWithThreeJobs(...args: string[]) {
  const folder = scratchDirectory();
  const alone = await outputOf(folder, ...NATIVE, "--jobs", "1", ...args);
  expect(await outputOf(folder, ...NATIVE, "--jobs", "3", ...args)).toEqual(alone);
  return alone;
}

test("the counts and the coverage of traces, --fuzz and --exhaustive do not depend on the jobs", async () => {
  const generated = ["--fuzz", "260000", "--exhaustive", "--shard", "51/100", "--param", "variant=repaired"];
  const { json } = await sameWithThreeJobs(
    traceFile(HEADER, ...quiet(1)),
    ALGORITHM_CASES,
    ...generated,
    "--coverage",
  );
  expect(json.result).toBe("identical");
  expect(json.sources.map(({ intervals }) => intervals)).toEqual([
    1,
    17,
    2600,
    expect.toSatisfy((states) => states > 40_000),
  ]);
});

test("the first divergence is reported and shrunk alike, though another job meets a later one sooner", async () => {
  const trap = `if (interval->duration_ns == ${TRAPS.mark}) decision->average++;`;
  const core = await editedCore(["mlb_mark_tasks(watch, &step);", `$& ${trap}`]);
  const late = traceFile(HEADER, ...quiet(20_000), quietInterval(TRAPS.mark));
  const [early, malformed] = [
    traceFile(HEADER, quietInterval(TRAPS.mark)),
    traceFile(HEADER, ...quiet(3000), {}),
  ];
  const { code, json } = await sameWithThreeJobs(ALGORITHM_CASES, late, early, malformed, "--core", core);
  expect({ code, intervals: json.intervals }).toEqual({ code: 1, intervals: 20_017 });
  expect(json.finding).toMatchObject({
    source: late,
    line: 20_002,
    reproducer: { reproduces: true, cpus: 1 },
  });
});

test("a copy's fuzzed failure in a worker's part has the same place in the campaign", async () => {
  const model = folderOf(`import { checked, type Decision, type Interval } from "./policy.js";
export function balance(interval: Interval, decision: Decision): void {
  if (checked(interval.queues.length, 100) === 0) return;
}`);
  const { json } = await sameWithThreeJobs("--model", model, "--fuzz", "7500");
  expect(json.finding).toMatchObject({
    kind: "model-error",
    interval: json.intervals + 1,
    reproducer: { reproduces: true },
  });
  expect(json.intervals).toBeGreaterThan(2500);
});

test("a malformed trace that a worker meets is bad input, with its line", async () => {
  const { code, stderr } = await sameWithThreeJobs(ALGORITHM_CASES, traceFile(HEADER, ...quiet(3000), {}));
  expect(code).toBe(2);
  expect(stderr).toMatch(/^mlb: .*trace.jsonl:3002: durationNs: .*\n$/);
});

test("a C that remembers a call of an earlier trace is caught with any number of jobs", async () => {
  const traces = [traceFile(HEADER, quietInterval(TRAPS.memory)), traceFile(HEADER, ...quiet(1))];
  const { json } = await sameWithThreeJobs(...traces, "--core", await trappedCore(), "--no-shrink");
  expect(json.finding).toMatchObject({ kind: "decision", source: traces[1] });
});

test("a core that a program put together is not swapped for another in a worker", async () => {
  const model = await loadModel(remembering());
  const balance = vi.fn(model.core.balance);
  const traces = [traceFile(HEADER, ...quiet(2)), traceFile(HEADER, ...quiet(3))];
  await verify({ backend: "native", traces, jobs: 2, model: { ...model, core: { ...model.core, balance } } });
  expect(balance).toHaveBeenCalledTimes(5);
});

test("the number of jobs is checked", async () => {
  expect(await mlb("verify", "--jobs", "0")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("from 1 to 1024"),
  });
  await expect(verify({ jobs: 1.5 })).rejects.toThrow(
    "--jobs: expected a whole number from 1 to 1024, found 1.5",
  );
});

const procFile = (pid: number, name: string) => {
  try {
    return readFileSync(`/proc/${pid}/${name}`, "utf8");
  } catch {
    return "";
  }
};
const childrenOf = (pid: number) =>
  procFile(pid, `task/${pid}/children`).split(" ").filter(Boolean).map(Number);
const isRunning = (pid: number) => procFile(pid, "cmdline") !== "";

/** Starts a run of two jobs, and returns once the worker has started its `runner`. */
async function twoJobs(runner: string, ...args: string[]) {
  const temporary = scratchDirectory();
  const env = { ...process.env, TMPDIR: temporary, TSX_DISABLE_CACHE: "1" };
  const child = spawn(process.execPath, [...MLB_ARGS, "verify", "--jobs", "2", "--json", ...args], { env });
  onTestFinished(() => void child.kill("SIGKILL"));
  const ended = Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  const started = (parent: number, name: string) =>
    vi.waitUntil(() => childrenOf(parent).find((pid) => procFile(pid, "cmdline").includes(name)), {
      timeout: 120_000,
      interval: 5,
    });
  const worker = await started(child.pid, "worker-main");
  const all = [worker, await started(worker, runner), ...childrenOf(child.pid)];
  async function end() {
    const [stdout, stderr, [code]] = await ended;
    await vi.waitFor(() => expect(all.filter(isRunning)).toEqual([]), { timeout: 60_000 });
    return {
      code,
      stdout,
      stderr,
      leftovers: readdirSync(temporary).filter((name) => name.startsWith("mlb-")),
    };
  }
  return { child, worker, end };
}

test("Ctrl-C leaves no worker, guest or file behind", async () => {
  const { child, end } = await twoJobs("qemu-system", "--fuzz", "100000000");
  child.kill("SIGINT");
  expect(await end()).toMatchObject({ code: 130, stdout: "", leftovers: [] });
});

test("a run that is killed outright leaves no process behind", async () => {
  const { child, end } = await twoJobs("/harness", ...NATIVE, "--fuzz", "100000000");
  child.kill("SIGKILL");
  expect(await end()).toMatchObject({ code: null });
});

test("the parts of a worker that is killed are still compared", async () => {
  const { worker, end } = await twoJobs("/harness", ...NATIVE, "--fuzz", "20000");
  process.kill(worker, "SIGKILL");
  const { code, stdout, stderr, leftovers } = await end();
  expect({ code, leftovers, intervals: JSON.parse(stdout).intervals }).toEqual({
    code: 0,
    leftovers: [],
    intervals: 20_000,
  });
  expect(stderr).toContain("A job ended early, so the others do its work: it got SIGKILL");
});

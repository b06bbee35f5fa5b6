import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { stockKernel } from "../../../../verify/guest/stock-kernel.js";
import { MLB_ARGS } from "../../../support/cli.js";
import {
  editedCore,
  HEADER,
  quietInterval,
  TRAPS,
  traceFile,
  trappedCore,
  verifyJson,
} from "../../../support/cores.js";
import { ALGORITHM_CASES, scratchDirectory, scratchFile } from "../../../support/scratch.js";

afterEach(() => vi.unstubAllEnvs());

function fullLogOf(text: string) {
  return readFileSync(/The full log is (.*)/.exec(text)[1], "utf8");
}

test("the worked examples and a campaign are identical in the module, after one boot", async () => {
  const { code, json, stderr } = await verifyJson(ALGORITHM_CASES, "--fuzz", "20000");
  expect({ code, ...json }).toMatchObject({ code: 0, backend: "module", intervals: 20017, recorded: 17 });
  expect(stderr.match(/^Booting .*(with KVM|emulated)/gm)).toHaveLength(1);
});

test("the shipped traces pass, offline, with quotes and commas in the cache and scratch paths", async () => {
  const kernel = dirname(dirname((await stockKernel()).image));
  const odd = join(scratchDirectory(), "a,b:$c");
  cpSync(dirname(kernel), join(odd, "mlb/stock-kernel"), { recursive: true, verbatimSymlinks: true });
  vi.stubEnv("XDG_CACHE_HOME", odd);
  vi.stubEnv("TMPDIR", odd);
  const { json, stderr } = await verifyJson("--no-kvm");
  expect(json).toMatchObject({ result: "identical", accelerator: "tcg", neverReached: [] });
  expect(stderr).not.toContain("Fetching");
});

test("a core that is broken only in the kernel exits 1, shrunk in the guest", async () => {
  const core = await editedCore(
    ["task->pid < rival->pid", "IS_BROKEN ^ (task->pid < rival->pid)"],
    ["#include", "#ifdef __KERNEL__\n#define IS_BROKEN 1\n#else\n#define IS_BROKEN 0\n#endif\n$&"],
  );
  const { code, json } = await verifyJson("--core", core, "--fuzz", "2000");
  expect(code).toBe(1);
  expect(json.finding).toMatchObject({ kind: "decision", reproducer: { reproduces: true, intervals: 1 } });
  expect(json.finding.reproducer.tasks).toBeLessThan(5);
});

test("a panic while replaying is the C's fault", async () => {
  const trace = traceFile(HEADER, quietInterval(), quietInterval(TRAPS.crash));
  const { code, json } = await verifyJson(trace, "--core", await trappedCore());
  expect(code).toBe(1);
  expect(json.finding).toMatchObject({
    kind: "crash",
    interval: 2,
    reproducer: { reproduces: true, tasks: 0 },
  });
  expect(json.finding.log).toMatch(/NULL pointer dereference[\s\S]*mlb_balance[\s\S]*Kernel panic/);
  expect(fullLogOf(json.finding.log)).toContain("Linux version");
});

test("so is a hang", async () => {
  const trace = traceFile(HEADER, quietInterval(), quietInterval(TRAPS.hang));
  const { code, json } = await verifyJson(trace, "--core", await trappedCore(), "--no-shrink");
  expect({ code, ...json.finding }).toMatchObject({ code: 1, kind: "hang", interval: 2 });
  expect(fullLogOf(json.finding.log)).toContain("mlb harness: replaying");
});

test("a guest that is not up in time, or cannot boot, is inconclusive", async () => {
  const late = await verifyJson("--no-kvm", "--boot-timeout", "0.1");
  expect({ code: late.code, result: late.json.result }).toEqual({ code: 3, result: "inconclusive" });
  expect(late.stderr).toMatch(/the guest was not up in 0.1 s:[\s\S]*The full log is /);

  const { buildDirectory } = await stockKernel();
  const junk = await verifyJson(
    "--kernel-image",
    scratchFile("bzImage", "junk"),
    "--kernel-build",
    buildDirectory,
  );
  expect(junk.code).toBe(3);
  expect(fullLogOf(junk.stderr)).toContain("qemu");
});

async function endlessRun() {
  const child = spawn(process.execPath, [...MLB_ARGS, "verify", "--fuzz", "100000000"], {
    stdio: "ignore",
    env: { ...process.env, TMPDIR: scratchDirectory() },
  });
  const childrenOf = () => readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, "utf8").split(" ");
  const isGuest = (pid: string) => /^qemu.*ivshmem/.test(readFileSync(`/proc/${pid}/cmdline`, "utf8"));
  const qemu = await vi.waitFor(
    () => childrenOf().filter(Boolean).find(isGuest) ?? expect.unreachable("no guest yet"),
    { timeout: 300_000, interval: 100 },
  );
  return { child, qemu };
}

test("a guest that someone kills while it replays is no divergence", async () => {
  const { child, qemu } = await endlessRun();
  // The channel's file is removed once the harness is up.
  const isUp = () => readFileSync(`/proc/${qemu}/maps`, "utf8").includes("/channel (deleted)");
  await vi.waitUntil(isUp, { timeout: 300_000, interval: 100 });
  process.kill(Number(qemu), "SIGTERM");
  expect((await once(child, "exit"))[0]).toBe(3);
});

test.each(["SIGINT", "SIGKILL"] as const)("%s leaves no QEMU behind", async (signal) => {
  const { child, qemu } = await endlessRun();
  child.kill(signal);
  await once(child, "exit");
  const isAlive = () =>
    existsSync(`/proc/${qemu}`) && !/\) Z /.test(readFileSync(`/proc/${qemu}/stat`, "utf8"));
  await vi.waitFor(() => expect(isAlive()).toBe(false), { timeout: 10_000 });
});

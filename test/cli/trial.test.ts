// A real process, a real command and real signals, over a mock of the kernel's files.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { readSystemFile } from "../../host/machine/system-file.js";
import { DEFAULTS } from "../run/trial/mock-kernel.js";
import { MLB_ARGS, mlb } from "../support/cli.js";
import { scratchDirectory } from "../support/scratch.js";

const PRELOAD = new URL("../run/trial/preload.ts", import.meta.url).href;
const PATIENCE = { timeout: 100_000, interval: 50 };

function startTrial(args: string[], env = {}) {
  const [cwd, files] = [scratchDirectory(), scratchDirectory()];
  const words = [...MLB_ARGS.slice(0, 2), "--import", PRELOAD, MLB_ARGS[2], "trial", "--param", "window=3"];
  const child = spawn(process.execPath, [...words, ...args], {
    cwd,
    env: { ...process.env, MOCK_KERNEL: files, ...env },
  });
  onTestFinished(() => void child.kill());
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (text) => (output[name] += text));
  const params = () =>
    Object.fromEntries(readdirSync(files).map((name) => [name, readFileSync(join(files, name), "utf8")]));
  const ended = once(child, "close").then(([code]) => ({ code, ...output }));
  const lineIn = (name) => vi.waitUntil(() => readSystemFile(join(cwd, name)), PATIENCE);
  return { child, cwd, params, ended, lineIn };
}

const isRunning = (pid) => /\) [^Z]/.test(readSystemFile(`/proc/${pid}/stat`) ?? "");

test("--json is one object whatever the command prints, worse exits with 1, and the report names nothing", async () => {
  const secret = 'echo noise; echo clamour >&2; grep -q Y "$MOCK_KERNEL/enabled" && sleep 1; true # secret';
  const flags = ["--rounds", "5", "--json", "--report", "report.html", "--show-output"];
  const { ended, cwd, params } = startTrial([...flags, "--", "sh", "-c", secret]);
  const { code, stdout, stderr } = await ended;
  const result = JSON.parse(stdout);
  expect([code, result.verdict, result.params.window]).toEqual([1, "worse", "3"]);
  expect(result.wall.onSeconds).toBeGreaterThan(1);
  expect(stderr).toContain("round 5 of 5, MLB on:\nnoise\nclamour\n");
  const sent = stdout + readFileSync(join(cwd, "report.html"), "utf8");
  for (const name of ["secret", "payroll", cwd, `>${hostname()}<`, `"${hostname()}"`])
    expect(sent).not.toContain(name);
  expect(params()).toEqual(DEFAULTS);
});

test("CPU time is the descendants', and what a command leaves behind is ended", async () => {
  const burn = "while (process.cpuUsage().user < 300_000) for (let i = 0; i < 1e6; i++);";
  const script = '"$0" -e "$1"; sleep 0.5; sleep 600 & echo $! > pid';
  const { ended, lineIn } = startTrial([
    "--rounds=2",
    "--json",
    "--",
    "sh",
    "-c",
    script,
    process.execPath,
    burn,
  ]);
  const { pairs, notes } = JSON.parse((await ended).stdout);
  for (const { wallSeconds, cpuSeconds } of pairs.flatMap(({ off, on }) => [off, on])) {
    expect(cpuSeconds).toBeGreaterThan(0.28);
    expect(cpuSeconds).toBeLessThan(wallSeconds - 0.3);
  }
  expect(notes.join()).toContain("left processes behind");
  expect(isRunning(await lineIn("pid"))).toBe(false);
});

test.each([
  ["SIGINT", 130, "N"],
  ["SIGTERM", 143, "Y"],
  ["SIGHUP", 129, "N"],
  ["SIGQUIT", 131, "Y"],
])(
  "%s ends the command, exits with %i, and puts enabled=%s and the rest back",
  async (signal, code, enabled) => {
    const flags = ["--param", "full_event=4:0x11", "--report", "report.html", "--trace", "trace.jsonl"];
    const trial = startTrial([...flags, "--", "sh", "-c", "sleep 600 & echo $! > pid; wait"], {
      MOCK_ENABLED: enabled,
    });
    const pid = await trial.lineIn("pid");
    expect(trial.params()).toEqual({ ...DEFAULTS, enabled: "Y", window: "3", full_event: "4:0x11" });
    trial.child.kill(signal);
    expect(await trial.ended).toEqual({ code, stdout: "", stderr: "" });
    expect(trial.params()).toEqual({ ...DEFAULTS, enabled });
    expect(readdirSync(trial.cwd)).toEqual(["pid"]);
    await vi.waitUntil(() => !isRunning(pid), PATIENCE);
  },
);

test("a run during which mlb was stopped gives no figure", async () => {
  const trial = startTrial(["--", "sh", "-c", "echo $$ > pid; until [ -e go ]; do sleep 0.05; done"]);
  const pid = await trial.lineIn("pid");
  trial.child.kill("SIGSTOP");
  writeFileSync(join(trial.cwd, "go"), "");
  await vi.waitUntil(() => !isRunning(pid), PATIENCE);
  trial.child.kill("SIGCONT");
  expect(await trial.ended).toMatchObject({
    code: 3,
    stdout: "",
    stderr: expect.stringContaining("was stopped"),
  });
});

test("a closed standard output loses neither the parameters nor the report", async () => {
  const { child, ended, params, cwd } = startTrial(["--rounds=2", "--report", "report.html", "--", "true"]);
  child.stdout.destroy();
  expect((await ended).stderr).toBe("Wrote report.html.\n");
  expect(params()).toEqual(DEFAULTS);
  expect(existsSync(join(cwd, "report.html"))).toBe(true);
});

test.each([
  [
    ["sh", "-c", "echo no space >&2; exit 7"],
    {},
    3,
    /^mlb: warm-up, MLB on: sh -c .* exited with 7\nno space\n$/,
  ],
  [["sh", "-c", "kill -SEGV $$"], {}, 3, /was killed by SIGSEGV\nIt printed no error/],
  [["make -j8 all"], {}, 2, /'make -j8 all': no such command; no shell reads it/],
  [["/"], {}, 2, /^mlb: \/: cannot run it: permission denied/],
  [["true"], { MOCK_WRONG_BY: "1" }, 1, /the kernel and the model differ at step 1/],
])("%j with %j exits with %i, the cause and no figure", async (words, env, code, message) => {
  const { ended, params, cwd } = startTrial(["--json", "--report", "report.html", "--", ...words], env);
  expect(await ended).toEqual({ code, stdout: "", stderr: expect.stringMatching(message) });
  expect(params()).toEqual(DEFAULTS);
  expect(readdirSync(cwd)).toEqual([]);
});

test.each([
  [["--rounds", "1", "--", "true"], "from 2 to"],
  [["--report", "/no/such/folder/report.html", "--", "true"], "cannot write it"],
  [["--param", "windw=3", "--", "true"], 'cannot set "windw"'],
  [["--", ""], "name is empty"],
  [[], "missing required argument"],
])("%j is refused before anything runs", async (args, message) => {
  expect(await mlb("trial", ...args)).toEqual({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});

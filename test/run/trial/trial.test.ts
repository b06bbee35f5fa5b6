import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { PARAMETERS } from "../../../measure/kernel-record/status.js";
import { InconclusiveError, InputError } from "../../../model/basics/errors.js";
import { drawOrder } from "../../../run/trial/analysis.js";
import { TrialFailure } from "../../../run/trial/errors.js";
import { describeMachine } from "../../../run/trial/machine-facts.js";
import { mlb } from "../../support/cli.js";
import { scratchDirectory } from "../../support/scratch.js";
import { DEFAULTS, MockKernel, systemError, TASK_NAME } from "./mock-kernel.js";
import { mockTrial } from "./mock-trial.js";

const kernelWith = (changes) => Object.assign(new MockKernel(), changes);
const set = (kernel, name, value) => kernel.write(`${PARAMETERS}/${name}`, value);
const failing = (code) => () => Promise.reject(systemError(code));

/** A command with one step in each run, and then `action` in the first run on `side` after the warm-up. */
function laterOn(side, action) {
  return (kernel, run, signal) => {
    kernel.step();
    return run > 0 && kernel.isOn === (side === "on") ? action(kernel, signal) : undefined;
  };
}

test("a trial warms up, follows its order, and leaves the warm-up out of its figures", async () => {
  const { result, seen } = mockTrial({
    rounds: 4,
    seed: 5,
    during(kernel, run) {
      if (!kernel.isOn) return { wallSeconds: 100 + run / 100, cpuSeconds: 200 };
      kernel.step();
      kernel.step();
      kernel.counts.swaps_made += 3;
      kernel.counts.vetoes += 5;
      return { wallSeconds: run === 0 ? 1000 : 80, cpuSeconds: 220 };
    },
  });
  const { wall, cpu, pairs, ...rest } = await result;
  const order = drawOrder(4, 5);
  expect(seen.sides).toEqual(["on", ...order.flatMap((first) => [first, first === "on" ? "off" : "on"])]);
  expect(pairs.map(({ first, on }) => [first, on.wallSeconds])).toEqual(order.map((first) => [first, 80]));
  expect(wall.change).toBeCloseTo(-0.2, 2);
  expect(cpu.change).toBeCloseTo(0.1, 9);
  const { enabled, ...params } = DEFAULTS;
  expect(rest).toEqual({
    ...{
      mlbTrial: 1,
      verdict: "better",
      rounds: 4,
      confidence: 0.95,
      seed: 5,
      replay: "identical",
      notes: [],
    },
    ...{ steps: 8, swaps: 12, moves: 0, vetoes: 20, lostSteps: 0 },
    machine: { cpu: "Mock CPU", cpus: 2, kernel: "6.12.0-mock", virtual: false },
    ...{ platform: "e5-2690", model: new MockKernel().model, params },
  });
});

test("parameters hold during the trial, and only those that it set are written back", async () => {
  const kernel = new MockKernel();
  set(kernel, "enabled", "1");
  // From before the trial, so no business of it.
  kernel.step({ wrongBy: 1 });
  const params = { intervalMs: "0100", window: "3", traffic_event: "4:0x11" };
  const { result, seen } = mockTrial({ kernel, params });
  expect((await result).params).toMatchObject({ interval_ms: "100", window: "3", traffic_event: "4:0x11" });
  expect(kernel.params).toEqual({ ...DEFAULTS, enabled: "Y" });
  expect(new Set(kernel.written)).toEqual(new Set(["enabled", "interval_ms", "window", "traffic_event"]));
  expect(seen).toMatchObject({ warnings: [], isRecordOpen: false });
});

test("a parameter that cannot be put back is named, beside the cause", async () => {
  const kernel = new MockKernel();
  set(kernel, "enabled", "1");
  kernel.obstacle = "no counter is free on CPU 1 (-EBUSY)";
  const { result, seen } = mockTrial({ kernel, params: { window: "3" } });
  await expect(result).rejects.toThrow("no counter is free on CPU 1");
  expect(seen.warnings).toEqual([`${PARAMETERS}/enabled: cannot restore it: no such device; it was Y`]);
  expect(kernel.params).toEqual(DEFAULTS);
});

const ENDINGS = {
  "a kernel without MLB": [{ host: { read: failing("ENOENT") } }, InconclusiveError, /has no MLB/],
  "no debugfs": [{ host: { openRecord: failing("ENOENT") } }, InconclusiveError, /mount -t debugfs/],
  "not being root": [{ host: { openRecord: failing("EACCES") } }, InconclusiveError, /only root/],
  "another reader": [{ host: { openRecord: failing("EBUSY") } }, InconclusiveError, /another trial/],
  "a read-only /sys": [
    { host: { write: failing("EROFS") } },
    InconclusiveError,
    /cannot write it: read-only/,
  ],
  "another model": [{ kernel: kernelWith({ model: "f00d" }) }, InputError, /model f00d.*sched\/mlb_model/],
  "setting enabled": [
    { params: { enabled: "1" } },
    InputError,
    /cannot set "enabled"; it can set interval_ms/,
  ],
  "too short an interval": [{ params: { interval_ms: "9" } }, InputError, /--param interval_ms.* 10 /],
  "an event's name": [{ params: { full_event: "cycles" } }, InputError, /expected type:config/],
  "an event that the kernel refuses": [
    { params: { window: "3", full_event: `4:${"1".repeat(70)}` } },
    InputError,
    /full_event: the kernel refuses/,
  ],
  "a parameter that the kernel lacks": [{ params: { minIntensity: "1" } }, InputError, /no such parameter/],
  "events for another CPU": [
    { kernel: kernelWith({ obstacle: "the events of e5-2690 are not meant for CPU 0 (-ENODEV)" }) },
    InconclusiveError,
    /^warm-up, MLB on: MLB cannot start: the events of e5-2690 .*\n.*traffic_event/,
  ],
  "too short a command": [
    { during: () => ({ wallSeconds: 2 }) },
    InconclusiveError,
    /no step in a run of 2.00 s: its first comes at least 4000 ms .* --param interval_ms=100$/,
  ],
  "a command that is long enough only when cold": [
    { during: (kernel, run) => (run === 0 ? kernel.step() : { wallSeconds: 0.1 }) },
    InconclusiveError,
    /no step in a run of 0.10 s.*more work$/,
  ],
  "a machine that is never balanced": [{ during: () => {} }, InconclusiveError, /periodic load balancing/],
  "no traffic": [{ during: (kernel) => kernel.step({ traffic: 0 }) }, InconclusiveError, /never counts/],
  "a record that is all lost": [
    { during: (kernel) => kernel.step({ isLost: true }) },
    InconclusiveError,
    /lost all 1 steps/,
  ],
  "a step that the record hides": [
    { during: laterOn("on", (kernel) => void kernel.counts.steps++) },
    InconclusiveError,
    /made 2 steps, and its record accounts for 1/,
  ],
  "a divergence": [
    { during: laterOn("on", (kernel) => kernel.step({ wrongBy: 1 })) },
    TrialFailure,
    /^round 1 of 2: the kernel and the model differ at step 3/,
  ],
  "a model that fails": [
    { during: laterOn("on", (kernel) => kernel.goOff("the model failed at tasks.ts:23")) },
    TrialFailure,
    /MLB turned itself off: the model failed at tasks.ts:23/,
  ],
  "a lost counter, under a command that would never end": [
    {
      during: laterOn("on", (kernel, signal) => {
        kernel.goOff("a counter was taken away on CPU 1 (-EBUSY)");
        return once(signal, "abort");
      }),
    },
    InconclusiveError,
    /^round 1 of 2, MLB on: MLB turned itself off: a counter was taken away/,
  ],
  "someone switching MLB off": [
    { during: laterOn("on", (kernel) => set(kernel, "enabled", "0")) },
    InconclusiveError,
    /something else switched MLB off/,
  ],
  "someone switching MLB on for a moment": [
    {
      during: laterOn("off", (kernel) => [
        set(kernel, "enabled", "1"),
        kernel.step(),
        set(kernel, "enabled", "0"),
      ]),
    },
    InconclusiveError,
    /something else switched MLB on/,
  ],
  "someone changing a parameter": [
    { during: laterOn("off", (kernel) => set(kernel, "window", "9")) },
    InconclusiveError,
    /something else changed window from 3 to 9/,
  ],
  "someone changing a parameter for a moment": [
    {
      during: laterOn("on", (kernel) => [
        set(kernel, "window", "9"),
        kernel.step(),
        set(kernel, "window", "3"),
      ]),
    },
    InconclusiveError,
    /something else wrote one of MLB's parameters/,
  ],
};

describe.concurrent("with the cause, no figure, and the parameters as they were", () => {
  test.for(Object.keys(ENDINGS))("%s ends a trial", async (name, { expect }) => {
    const [options, kind, message] = ENDINGS[name];
    const { result, kernel, seen } = mockTrial({ params: { window: "3" }, ...options });
    const error = await result.catch((thrown) => thrown);
    expect(error).toBeInstanceOf(kind);
    expect(error.message).toMatch(message);
    expect(kernel.params).toEqual(DEFAULTS);
    expect(seen).toMatchObject({ warnings: [], isRecordOpen: false });
  });
});

test("the record is read often enough for steps that come sooner than the interval", async () => {
  const kernel = new MockKernel();
  let looks = 0;
  const drainRecord = async () => {
    looks++;
    return kernel.drain();
  };
  const during = async (_, run) => {
    for (let step = 0; step <= run; step++) kernel.step();
    const before = looks;
    if (run === 0) await vi.waitUntil(() => looks >= before + 3, { timeout: 2500 });
  };
  const { result, seen } = mockTrial({ kernel, during, host: { drainRecord } });
  const { pairs } = await result;
  expect(pairs.map(({ steps }) => steps)).toEqual(
    seen.sides.flatMap((side, run) => (side === "on" && run > 0 ? [run + 1] : [])),
  );
});

test("the notes say what weakens the figures", async () => {
  const kernel = kernelWith({ model: undefined });
  kernel.files["/proc/cpuinfo"] = "flags : fpu hypervisor sse\n";
  const { result } = mockTrial({
    kernel,
    during(_, run) {
      if (run < 3) for (const isLost of [false, true, false]) kernel.step({ isLost });
      return { wallSeconds: 10, cpuSeconds: 0, leftProcesses: true };
    },
  });
  const { notes, cpu, lostSteps } = await result;
  expect(notes).toEqual(
    [
      "moved nothing",
      "only 2.5 intervals",
      "no step in 1 of its 2 runs",
      "lost 1 of the 3 steps",
      "left processes behind",
      "traps on every read",
      "too old to name its model",
    ].map((words) => expect.stringContaining(words)),
  );
  expect(lostSteps).toBe(1);
  expect(cpu).toMatchObject({ change: 0, low: 0, high: 0 });
});

test("names reach the result and the trace only when asked for", async () => {
  const [plain, named] = ["plain", "named"].map((name) => join(scratchDirectory(), name));
  const results = await Promise.all([
    mockTrial({ trace: plain }).result,
    mockTrial({ trace: named, reveal: { command: ["make", "all"] } }).result,
  ]);
  expect(JSON.stringify(results[0]) + readFileSync(plain, "utf8")).not.toContain("payroll");
  expect(readFileSync(named, "utf8")).toContain(TASK_NAME);
  expect(results[1]).toMatchObject({ command: ["make", "all"], tasks: [{ name: TASK_NAME }] });
  const { code, stdout } = await mlb("replay", plain, "--json");
  expect([code, stdout.trim().split("\n").length]).toEqual([0, 3]);
});

test("the trace keeps a divergence, and there is none without a step", async () => {
  const trace = join(scratchDirectory(), "trace.jsonl");
  await expect(mockTrial({ trace, during: () => {} }).result).rejects.toThrow("no step");
  expect(existsSync(trace)).toBe(false);
  const during = laterOn("on", (kernel) => [kernel.step({ wrongBy: 1 }), kernel.goOff("out of memory")]);
  await expect(mockTrial({ trace, during }).result).rejects.toThrow(TrialFailure);
  expect(readFileSync(trace, "utf8").match(/"decision"/g)).toHaveLength(3);
});

test.each([
  ["Amazon EC2", "c7g.large", true],
  ["Amazon EC2", "c7g.metal", false],
])("on Arm, whether %s %s is virtual: %s", async (vendor, product, virtual) => {
  const kernel = new MockKernel();
  Object.assign(kernel.files, {
    "/proc/cpuinfo": "CPU implementer : 0x41\nCPU part : 0xd40\n",
    "/sys/class/dmi/id/sys_vendor": vendor,
    "/sys/class/dmi/id/product_name": product,
  });
  expect(await describeMachine({ read: async (path) => kernel.read(path) })).toMatchObject({ virtual });
});

test("an event is left as it was found: built in, or given, even with the built-in code", async () => {
  const kernel = new MockKernel();
  kernel.write("/sys/module/sched_mlb/parameters/full_event", DEFAULTS.full_event);
  const { result, seen } = mockTrial({ kernel, params: { traffic_event: "4:0x11", full_event: "4:0x12" } });
  await result;
  expect(kernel.origins).toEqual({ traffic_event: "built-in", full_event: "given" });
  expect(kernel.params).toEqual(DEFAULTS);
  expect(seen.warnings).toEqual([]);
});

test("an older patch cannot take an event back, and the trial says so", async () => {
  const kernel = Object.assign(new MockKernel(), { origins: {} });
  const { result, seen } = mockTrial({ kernel, params: { traffic_event: "4:0x11", window: "3" } });
  await result;
  expect(kernel.params).toEqual(DEFAULTS);
  expect(seen.warnings).toEqual([
    expect.stringMatching(/cannot take back a given traffic_event, so until a reboot/),
  ]);
});

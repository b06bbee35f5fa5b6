import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Balancer } from "../../../model/balancer/balancer.js";
import { shippedCore } from "../../../model/balancer/shipped-core.js";
import { POLICIES } from "../../../model/simulator/policies/policy.js";
import { PROGRAMS } from "../../../model/simulator/programs.js";
import { simulate } from "../../../model/simulator/result.js";
import { defineScenario } from "../../../model/simulator/scenario.js";
import { Simulation } from "../../../model/simulator/simulation.js";

const scenario = (body) => defineScenario({ mlbScenario: 1, ...body });

function run(body, options = {}) {
  const steps = [];
  const result = simulate(scenario(body), { ...options, onInterval: (step) => steps.push(step) });
  return { ...result, steps };
}

const placement = (step) => step.interval.tasks.map(({ pid, cpu }) => [pid, cpu]).sort(([a], [b]) => a - b);
const namesOn = (step, cpu) => step.interval.tasks.filter((task) => task.cpu === cpu).map(({ comm }) => comm);

/** One lbm and one namd on each of two CPUs: the placement that MLB exists to change. */
const SPREAD = {
  machine: { cpus: 2 },
  durationSeconds: 20,
  tasks: [0, 1].flatMap((cpu) => [
    { program: "lbm", cpu },
    { program: "namd", cpu },
  ]),
};

describe("what can be worked out by hand", () => {
  it.each(POLICIES)("a task alone runs at its solo speed under %s", (policy) => {
    for (const program of ["soplex", "lbm", "stream"]) {
      const { tasks, bandwidthMBps } = run({ tasks: [{ program, workSeconds: 10 }] }, { policy });
      expect(tasks[0].runtimeSeconds).toBe(10);
      expect(bandwidthMBps).toBeCloseTo(PROGRAMS.get(program).bandwidthMBps, 3);
    }
  });

  it.each([
    ["e5-2690", 8, 0.1, 0.2],
    ["i7-2600", 4, 0.77, 0.54],
  ])("n streams give a·n² + b on the %s, and Equation 4 gives n back", (platform, cpus, a, b) => {
    for (let n = 1; n <= cpus; n++) {
      const [{ outcome }] = run({
        platform,
        durationSeconds: 4,
        tasks: [{ program: "stream", count: n }],
      }).steps;
      expect(outcome.decision.levelPpm / 1e6).toBeCloseTo(a * n * n + b, 5);
      expect(outcome.raw).toBe(n);
    }
  });

  it("slows a task by Equation 3", () => {
    const victim = { program: { bandwidthMBps: 0, sensitivity: 0.5 }, workSeconds: 10 };
    // Two streams raise the level by 0.1 · 2², so the task takes 1 + 0.5 · 0.4 times as long.
    expect(run({ tasks: [victim, { program: "stream", count: 2 }] }).tasks[0].runtimeSeconds).toBeCloseTo(
      12,
      5,
    );
  });

  it("takes soplex's sensitivity from Equation 2", () => {
    expect(PROGRAMS.get("soplex").sensitivity).toBeCloseTo(0.2296, 4);
  });

  it("shares out the bandwidth when it runs out, and spares a task that asks for little", () => {
    const modest = { program: { bandwidthMBps: 3000, sensitivity: 0 } };
    const { tasks, bandwidthMBps } = run({
      platform: "i7-2600",
      durationSeconds: 4,
      tasks: [modest, { program: "stream", count: 3 }],
    });
    expect(bandwidthMBps).toBeCloseTo(21_000, 3);
    expect(tasks[0].stretch).toBeCloseTo(1, 9);
    expect(tasks[1].stretch).toBeCloseTo(9300 / 6000, 9);
  });

  it.each(POLICIES)("gives three tasks a third of one CPU each under %s", (policy) => {
    const body = { machine: { cpus: 1 }, durationSeconds: 12, tasks: [{ program: "spin", count: 3 }] };
    // Turns end on ticks, so VBSC may be out by 4 ms in each of its 30 epochs.
    for (const task of run(body, { policy }).tasks) expect(Math.abs(task.cpuSeconds - 4)).toBeLessThan(0.12);
  });

  it("keeps each node's contention to itself", () => {
    const { steps } = run({
      machine: { cpus: 4, nodes: 2 },
      durationSeconds: 4,
      tasks: [
        { program: "stream", count: 2, allowed: "0-1" },
        { program: "stream", allowed: "2" },
      ],
    });
    expect(steps.map(({ interval }) => interval.cpus)).toEqual(["0-1", "2-3"]);
    expect(steps.map(({ outcome }) => Math.round(outcome.decision.levelPpm / 1000))).toEqual([600, 300]);
  });

  it("starts, changes phase, restarts and kills on time", () => {
    const phases = [
      { program: "stream", seconds: 4 },
      { program: "spin", seconds: 4 },
    ];
    const { steps, tasks } = run({
      durationSeconds: 28,
      tasks: [{ phases, startSeconds: 4, stopSeconds: 22.001, workSeconds: 12, restart: true }],
    });
    const busySeconds = steps.map(({ interval }) => Math.round((interval.traffic * 64) / 9.3e9));
    expect(busySeconds).toEqual([0, 4, 0, 4, 4, 0, 0]);
    expect(tasks[0]).toMatchObject({ runtimeSeconds: 12, cpuSeconds: 18.001 });
  });

  it("runs a sleeper for its share of the time, with bursts far shorter than a tick", () => {
    const { tasks } = run({
      durationSeconds: 10,
      tasks: [{ program: "spin", bursts: { runMs: 0.1, sleepMs: 0.3 } }],
    });
    expect(tasks[0].cpuSeconds).toBeCloseTo(2.5, 1);
  });
});

const anyTask = fc.record(
  {
    program: fc.constantFrom(...PROGRAMS.keys()),
    count: fc.integer({ min: 1, max: 4 }),
    startSeconds: fc.constantFrom(0, 0.3, 1.001),
    stopSeconds: fc.constantFrom(1.5, 2.777),
    workSeconds: fc.constantFrom(0.05, 1),
    allowed: fc.constantFrom("0", "0-1", "1,3"),
    bursts: fc.record({ runMs: fc.constantFrom(0.5, 30), sleepMs: fc.constantFrom(1, 50) }),
  },
  { requiredKeys: ["program", "count"] },
);
const anyScenario = fc.record({
  machine: fc.record({ cpus: fc.constantFrom(4, 6), nodes: fc.constantFrom(1, 2) }),
  intervalSeconds: fc.constantFrom(0.25, 0.333),
  durationSeconds: fc.constant(3),
  tasks: fc.array(anyTask, { minLength: 1, maxLength: 8, size: "max" }),
});
const anyOptions = fc.record({ policy: fc.constantFrom(...POLICIES), seed: fc.nat() });

describe("any scenario", () => {
  it("conserves CPU time, keeps affinities, and never runs a task faster than alone", () => {
    fc.assert(
      fc.property(anyScenario, anyOptions, (body, options) => {
        const { tasks, idleSeconds, steps } = run(body, options);
        const busy = tasks.reduce((sum, task) => sum + task.cpuSeconds, 0);
        expect(busy + idleSeconds).toBeCloseTo(3 * body.machine.cpus, 9);
        expect(tasks.filter((task) => task.workSeconds > task.cpuSeconds + 1e-9)).toEqual([]);
        const cpusOf = { "0": [0], "0-1": [0, 1], "1,3": [1, 3] };
        const seen = steps.flatMap(({ interval }) => interval.tasks);
        expect(seen.filter(({ cpu, allowed }) => allowed && !cpusOf[allowed].includes(cpu))).toEqual([]);
        expect(seen.filter(({ runtimeNs }) => runtimeNs > body.intervalSeconds * 1e9)).toEqual([]);
      }),
      { numRuns: 60 },
    );
  });

  it("runs under the paper's policy without contention exactly as under cfs", () => {
    fc.assert(
      fc.property(anyScenario, fc.nat(), (body, seed) => {
        const calm = { ...body, params: { variant: "repaired", baselinePpm: 100_000_000 } };
        const [mlb, cfs] = ["mlb", "cfs"].map((policy) => run(calm, { policy, seed }));
        expect(mlb.steps.map(placement)).toEqual(cfs.steps.map(placement));
        expect({ ...mlb, steps: [], policy: "cfs" }).toEqual({ ...cfs, steps: [] });
      }),
      { numRuns: 20 },
    );
  });

  it("records decisions that a fresh balancer repeats", () => {
    fc.assert(
      fc.property(anyScenario, (body) => {
        const { steps } = run(body);
        const balancer = new Balancer(steps[0].header.params);
        for (const { interval } of steps) expect(balancer.step(interval)).toEqual(interval.decision);
      }),
      { numRuns: 20 },
    );
  });
});

it("repeats a run for its seed, and for no other", () => {
  const body = {
    durationSeconds: 8,
    tasks: [
      { program: "lbm", count: 9 },
      { program: "namd", count: 8 },
    ],
  };
  expect(run(body, { seed: 7 })).toEqual(run(body, { seed: 7 }));
  expect(run(body, { seed: 7 }).tasks).not.toEqual(run(body, { seed: 8 }).tasks);
});

describe("the stock balancer", () => {
  it.each([1, 2])("spreads tasks that start on one CPU over %i node(s)", (nodes) => {
    const body = {
      machine: { cpus: 4, nodes },
      durationSeconds: 4,
      tasks: [{ program: "spin", count: 8, cpu: 0 }],
    };
    const tasks = run(body, { policy: "cfs" }).steps.flatMap(({ interval }) => interval.tasks);
    expect([0, 1, 2, 3].map((cpu) => tasks.filter((task) => task.cpu === cpu).length)).toEqual([2, 2, 2, 2]);
  });

  it("undoes MLB's placement unless the core's veto stops it", () => {
    const body = {
      machine: { cpus: 4 },
      params: { variant: "repaired", inclinationPpm: 50_000 },
      durationSeconds: 120,
      tasks: [
        { program: "lbm", count: 4 },
        { program: "namd", count: 5 },
      ],
    };
    const obeyed = run(body);
    const ignored = run(body, { core: { ...shippedCore, vetoesMove: () => false } });
    expect(obeyed.vetoes).toBeGreaterThan(0);
    expect(ignored.vetoes).toBe(0);
    expect(ignored.swaps).toBeGreaterThan(3 * obeyed.swaps);
  });
});

describe("the policies", () => {
  it("mlb gathers two lbms on one CPU, after which the level is that of one", () => {
    const last = run(SPREAD).steps.at(-1);
    expect(namesOn(last, last.outcome.decision.intensive[0])).toEqual(["lbm", "lbm"]);
    expect(last.outcome.decision.levelPpm / 1e6).toBeCloseTo(0.1 * ((6380 + 22) / 9300) ** 2 + 0.2, 5);
  });

  it("cfs leaves them, and records no decision", () => {
    const { steps, swaps, migrations } = run(SPREAD, { policy: "cfs" });
    expect([swaps, migrations]).toEqual([0, 0]);
    expect(steps.map(({ interval }) => interval.decision)).toEqual(Array(5).fill(undefined));
  });

  it("vbsc mixes each runqueue, and then never runs two lbms at once", () => {
    const tasks = [
      { program: "lbm", count: 2, cpu: 0 },
      { program: "namd", count: 2, cpu: 1 },
    ];
    const last = run({ ...SPREAD, tasks }, { policy: "vbsc" }).steps.at(-1);
    for (const cpu of [0, 1]) expect(namesOn(last, cpu).sort()).toEqual(["lbm", "namd"]);
    expect(last.outcome.decision.levelPpm / 1e6).toBeCloseTo(0.1 * ((6380 + 22) / 9300) ** 2 + 0.2, 5);
  });

  it("a waking task takes the CPU at once under cfs, and waits for a turn to end under vbsc", () => {
    const tasks = [
      { program: "spin", bursts: { runMs: 0.1, sleepMs: 20 } },
      { program: "spin", count: 2 },
    ];
    const body = { machine: { cpus: 1 }, durationSeconds: 40, tasks };
    // Alone it would work for 40 s · 0.1 / 20.1. With turns of 200 ms it gets in some 200 bursts.
    expect(run(body, { policy: "cfs" }).tasks[0].workSeconds).toBeGreaterThan(0.15);
    expect(run(body, { policy: "vbsc" }).tasks[0].workSeconds).toBeLessThan(0.05);
  });

  it("names the time at which an edited model breaks its own checks", () => {
    const balance = () => {
      throw new RangeError("9 is outside 0 to 8");
    };
    const simulation = new Simulation(scenario(SPREAD), { core: { ...shippedCore, balance } });
    expect(() => simulation.step()).toThrow(
      "at 4 s, the model broke one of its own checks: 9 is outside 0 to 8",
    );
  });
});

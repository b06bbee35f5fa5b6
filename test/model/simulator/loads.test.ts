import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { gainOf, worstOff } from "../../../explore/compare/figures.js";
import { Balancer } from "../../../model/balancer/balancer.js";
import { defineScenario, simulate } from "../../../model/index.js";
import { POLICIES } from "../../../model/simulator/policies/policy.js";
import { shareSpec, simulatedShares } from "../../support/share-scenarios.js";
import { runOf, scenarioOf } from "../../support/simulated.js";
import { mean } from "../../support/standing.js";
import { untidyScenario } from "../../support/untidy-scenarios.js";

const spin = (count, more = {}) => ({ program: "spin", count, ...more });
const run = (body, options?) => runOf({ memory: "latency", durationSeconds: 20, ...body }, options);
const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));
const each = ({ tasks }, field) => tasks.map((task) => task[field]);

describe("cgroups", () => {
  const cgroups = { batch: { weight: 300 } };

  it("divide their weight among the tasks that they have, by nice value", () => {
    const tasks = [
      spin(1, { cgroup: "batch", workSeconds: 3 }),
      spin(1, { cgroup: "batch", nice: 5 }),
      spin(1),
    ];
    const result = run({ machine: { cpus: 1 }, cgroups, tasks });
    const weightsAt = (step) =>
      result.intervals[step].tasks.map(({ weight = 1024 }) => weight).sort((a, b) => a - b);
    expect([weightsAt(0), weightsAt(4)]).toEqual([
      [757, 1024, 2315],
      [1024, 3072],
    ]);
    expect(result.tasks[2].cpuSeconds).toBeCloseTo(5, 1);
  });

  it("weigh a gain, and part a group", () => {
    const body = { durationSeconds: 1, cgroups, tasks: [spin(1, { cgroup: "batch" }), spin(1)] };
    const ran = (...seconds) => ({
      tasks: seconds.map((each, index) => ({
        pid: index + 1,
        name: "spin",
        aliveSeconds: 1,
        workSeconds: each,
        cpuSeconds: each,
      })),
    });
    expect(gainOf(scenarioOf(body), ran(1, 1), ran(0.5, 1))).toBeCloseTo(1 - 2 ** 0.75, 9);
    expect(worstOff(scenarioOf(body), ran(1, 1), ran(0.5, 1))).toEqual({
      name: "spin in batch",
      cpuTime: 0.5,
    });
  });

  // Linux 6.1 in an emulated guest. `npm run bench -- shares` measures them.
  it.each([
    ["8 and 16, in cgroups of equal weight", 50],
    ["9 and 10, in cgroups of 300 and 100", 77.1],
    ["6 in a cgroup of 200, at two nice values, and 3 in none, on 4 CPUs", 25.4],
  ])("in %s, give lbm within 2 points of the live kernel's %f%%", (name, live) => {
    expect(Math.abs(simulatedShares(shareSpec(name), "cfs").lbm - live)).toBeLessThan(2);
  });
});

describe("threads that share data", () => {
  const paceOn = (memory, sharing, ...cpus) => {
    const tasks = cpus.map((cpu) => spin(1, { threads: "decode", sharing, allowed: `${cpu}` }));
    return each(run({ platform: "ryzen-9900x", memory, durationSeconds: 1, tasks }), "workSeconds");
  };

  it.each(["paper", "latency"])("lose a fifth when split evenly, under %s memory", (memory) => {
    expect(paceOn(memory, 1, 0, 1, 2, 6, 7, 8)).toEqual(near(Array(6).fill(0.8), 6));
    expect(paceOn(memory, 1, 0, 1, 2, 3, 4, 5)).toEqual(Array(6).fill(1));
  });

  it("lose by their sharing, and by how many are elsewhere", () => {
    expect(paceOn("latency", 0.4, 0, 1, 2, 6)).toEqual(near([1 / 1.05, 1 / 1.05, 1 / 1.05, 1 / 1.15], 6));
  });

  it("are one process for each name, and for each entry that has none", () => {
    const tasks = [
      spin(1, { threads: "a" }),
      spin(2, { threads: true }),
      spin(1, { threads: "a" }),
      spin(1, { threads: true }),
    ];
    expect(scenarioOf({ durationSeconds: 1, tasks }).tasks.map(({ tgid }) => tgid)).toEqual([1, 2, 2, 1, 5]);
  });
});

describe("threads that meet at barriers", () => {
  const thread = (barrierMs, more = {}) => spin(1, { threads: "solver", barrierMs, ...more });

  it.each([0.3, 7, 100])("go at the pace of the slowest, with %f ms between barriers", (barrierMs) => {
    const tasks = ["0", "16"].map((allowed) => thread(barrierMs, { allowed }));
    const result = run({ platform: "i7-12700", durationSeconds: 8, tasks });
    expect(each(result, "workSeconds")).toEqual(near([5, 5], 0));
    expect(each(result, "cpuSeconds")[1]).toBeCloseTo(8, 3);
    expect(each(result, "workSeconds")[1]).toBeCloseTo(5, 3);
  });

  it("leave their CPU to others while they wait", () => {
    const tasks = [
      thread(100, { allowed: "0" }),
      thread(100, { allowed: "1" }),
      spin(1, { allowed: "0" }),
      spin(3, { allowed: "1" }),
    ];
    expect(each(run({ machine: { cpus: 2 }, tasks }), "cpuSeconds")).toEqual(near([5, 5, 15, 5, 5, 5], 0));
  });

  it("do not wait for one that has ended or has not begun", () => {
    const tasks = [
      thread(10),
      thread(10, { workSeconds: 1.005 }),
      thread(10, { startSeconds: 2, stopSeconds: 3.003 }),
    ];
    expect(run({ tasks }).tasks[0].workSeconds).toBeCloseTo(20, 1);
  });
});

describe("what the model is given", () => {
  const sleeper = { machine: { cpus: 1 }, intervalSeconds: 0.5, durationSeconds: 2000 };

  it("is how much a task was runnable lately, and whether it is asleep", () => {
    const { intervals } = run({ ...sleeper, tasks: [spin(1, { bursts: { runMs: 800, sleepMs: 200 } })] });
    const percents = intervals.flatMap(({ tasks }) =>
      tasks.filter(({ asleep }) => !asleep).map(({ runnablePercent = 100 }) => runnablePercent),
    );
    expect(percents.length / intervals.length).toBeCloseTo(0.8, 1);
    // After a long sleep it takes 111 ms to reach 90%, and 87% of bursts last longer than that.
    expect(mean(percents.map((percent) => Number(percent >= 90)))).toBeCloseTo(0.89, 1);
    expect(Math.min(...percents)).toBeLessThan(10);
  });

  it("is at most 64 tasks of a CPU", () => {
    expect(run({ machine: { cpus: 1 }, tasks: [spin(70)] }).intervals[0].tasks).toHaveLength(64);
  });

  it("leaves out the background, which takes its time from the tasks", () => {
    const background = { wakeupsPerSecond: 100, runMs: 0.5 };
    const result = run({ ...sleeper, durationSeconds: 200, background, tasks: [spin(1)] });
    expect(result.tasks[0].cpuSeconds / 200).toBeCloseTo(0.95, 2);
    expect(new Set(result.intervals.flatMap(({ tasks }) => tasks.map(({ pid }) => pid)))).toEqual(
      new Set([1]),
    );
  });

  it("keeps a task on its CPU while the background briefly takes it", () => {
    const background = { wakeupsPerSecond: 100, runMs: 0.1 };
    expect(run({ background, tasks: [spin(4)] }).migrations).toBeLessThan(10);
  });

  it("has the noise that was asked for, with no bias and no effect on the work", () => {
    const [exact, noisy] = [0, 0.2].map((noise) => run({ ...sleeper, noise, tasks: [{ program: "lbm" }] }));
    const errors = noisy.intervals.map(
      ({ tasks }, step) => tasks[0].traffic / exact.intervals[step].tasks[0].traffic - 1,
    );
    expect([mean(errors), Math.sqrt(mean(errors.map((error) => error ** 2)))]).toEqual(near([0, 0.2], 1.7));
    expect([noisy.tasks, noisy.bandwidthMBps]).toEqual([exact.tasks, exact.bandwidthMBps]);
  });
});

it("conserves CPU time in any untidy scenario, starves no task, and records decisions that replay", () => {
  fc.assert(
    fc.property(fc.nat(), fc.constantFrom(...POLICIES), (number, policy) => {
      const spec = {
        ...untidyScenario(number),
        background: undefined,
        durationSeconds: 3,
        intervalSeconds: 0.5,
      };
      const [scenario, steps] = [defineScenario(spec), []];
      const { tasks, idleSeconds } = simulate(scenario, { policy, onInterval: (step) => steps.push(step) });
      expect(tasks.reduce((sum, task) => sum + task.cpuSeconds, idleSeconds)).toBeCloseTo(
        3 * scenario.machine.cpus,
        6,
      );
      for (const { aliveSeconds, workSeconds, cpuSeconds } of tasks) {
        expect(workSeconds > 0).toBe(aliveSeconds > 0);
        expect(workSeconds).toBeLessThan(cpuSeconds + 1e-9);
      }
      const balancer = new Balancer(steps[0].header.params);
      for (const { interval, outcome } of steps) expect(balancer.step(interval)).toEqual(outcome.decision);
    }),
    { numRuns: 60 },
  );
});

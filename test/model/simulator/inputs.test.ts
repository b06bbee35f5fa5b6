// What a step is given, and when. The policies here are the tests' own.
import { describe, expect, it } from "vitest";
import { mean, sum } from "../../../model/basics/statistics.js";
import { moveTask, swapTasks } from "../../../model/core/policy.js";
import { varyScenario } from "../../../model/simulator/scenario.js";
import { Simulation } from "../../../model/simulator/simulation.js";
import { asking, probe } from "../../support/probe.js";
import { runOf, scenarioOf } from "../../support/simulated.js";

/** 1,000 lines a millisecond, whatever runs beside it. */
const STEADY = { bandwidthMBps: 64, sensitivity: 0 };
const steady = (more = {}) => ({ program: STEADY, ...more });
const tasksOf = ({ queues }) => queues.flatMap(({ tasks }) => tasks);

/** The intervals as the policy saw them. Each is a second long, unless the scenario says otherwise. */
function seen(body, schema = {}) {
  const intervals = [];
  const core = probe((interval) => intervals.push(interval), schema);
  runOf({ machine: { cpus: 1 }, intervalSeconds: 1, durationSeconds: 2, ...body }, { policy: "mlb", core });
  return intervals;
}

/** Pid 1 works for 100 ms, and sleeps at the barrier until pid 2 arrives at 2.5 s. */
const WAITER = {
  machine: { cpus: 2 },
  tasks: [100, 2500].map((barrierMs, cpu) => steady({ threads: "job", barrierMs, cpu })),
};

describe("a CPU's counts", () => {
  const counts = ({ queues }) => queues.map(({ traffic, busyNs }) => [traffic, busyNs]);

  it("have a task that has ended, and start afresh in each interval", () => {
    const tasks = [steady({ cpu: 0, workSeconds: 0.25 }), steady({ allowed: "1" })];
    const intervals = seen({ machine: { cpus: 2 }, tasks });
    expect(tasksOf(intervals[0]).map(({ pid }) => pid)).toEqual([2]);
    expect(intervals.map(counts).map((each) => each.join(" "))).toEqual([
      "250000,250000000 1000000,1000000000",
      "0,0 1000000,1000000000",
    ]);
  });

  it("have the kernel's threads, which are never listed", () => {
    const background = { wakeupsPerSecond: 100, runMs: 1 };
    const [
      {
        queues: [idle, busy],
      },
    ] = seen({
      machine: { cpus: 2 },
      intervalSeconds: 100,
      durationSeconds: 100,
      background,
      tasks: [steady({ allowed: "1" })],
    });
    expect([idle.tasks, busy.tasks.length, busy.busyNs]).toEqual([[], 1, 100e9]);
    expect(idle.busyNs / 100e9).toBeCloseTo(0.1, 2);
    expect(busy.tasks[0].runtimeNs / 100e9).toBeCloseTo(0.9, 1);
  });

  it("stay behind when a task migrates, while the task's go with it", () => {
    const tasks = [
      steady({ allowed: "0" }),
      steady({ cpu: 0 }),
      steady({ allowed: "1", stopSeconds: 0.5, count: 2 }),
    ];
    const [{ queues }] = seen({ machine: { cpus: 2 }, tasks });
    const [{ pid, runtimeNs, traffic }] = queues[1].tasks;
    expect([pid, runtimeNs / 1e9, traffic / 1e6]).toEqual([
      2,
      expect.closeTo(0.75, 1),
      expect.closeTo(0.75, 1),
    ]);
    expect(queues.map(({ busyNs }) => busyNs / 1e9)).toEqual([1, expect.closeTo(1, 1)]);
  });

  it("have the sleepers, even for a model that is given none", () => {
    const [interval] = seen(WAITER, { takesSleepers: false });
    expect(tasksOf(interval).map(({ pid }) => pid)).toEqual([2]);
    expect(counts(interval)[0]).toEqual([100_000, 100e6]);
  });
});

describe("awakePercent", () => {
  const percents = (body) => seen(body).map((interval) => tasksOf(interval).map((task) => task.awakePercent));

  it("counts waiting for a CPU", () => {
    expect(percents({ tasks: [steady({ count: 3 })] })[1]).toEqual([100, 100, 100]);
  });

  it("does not count waiting at a barrier, or the time before a late start", () => {
    expect(percents({ ...WAITER, durationSeconds: 1 })).toEqual([[10, 100]]);
    expect(percents({ ...WAITER, intervalSeconds: 4, durationSeconds: 4 })).toEqual([[5, 100]]);
    expect(percents({ tasks: [steady({ startSeconds: 0.75 })] })).toEqual([[25], [100]]);
  });

  it("is the CPU time of a task that has a CPU to itself, whether its bursts are short or span intervals", () => {
    for (const runMs of [0.5, 700]) {
      const intervals = seen({ durationSeconds: 30, tasks: [steady({ bursts: { runMs, sleepMs: runMs } })] });
      const tasks = intervals.flatMap(tasksOf);
      expect(tasks.length).toBeGreaterThan(20);
      expect(tasks.map((task) => task.awakePercent)).toEqual(
        tasks.map((task) => Math.round(task.runtimeNs / 1e7)),
      );
    }
  });

  it("is of the interval for a task that is added on the way", () => {
    const [before, after] = [[], [steady({ startSeconds: 8 })]].map((more) =>
      scenarioOf({ durationSeconds: 99, tasks: [steady(), ...more] }),
    );
    const simulation = new Simulation(before, { policy: "cfs" });
    simulation.step();
    simulation.step();
    simulation.amend(after, "cfs");
    expect(simulation.step()[0].interval.tasks.map(({ awakePercent = 100 }) => awakePercent)).toEqual([
      100, 100,
    ]);
  });
});

describe("a sleeper", () => {
  const listing = (body) =>
    seen({ ...WAITER, ...body })
      .map(({ queues }) => queues[0].tasks.map(({ asleep }) => (asleep ? "z" : "r")).join("") || "-")
      .join("");

  it("is listed for a second after it ran, or for the whole of a longer interval", () => {
    expect(listing({ intervalSeconds: 0.22, durationSeconds: 2.7 })).toBe("zzzzz------z");
    expect(listing({ intervalSeconds: 2, durationSeconds: 2 })).toBe("z");
  });

  it("has a load average that decays", () => {
    const [{ tasks }] = runOf({ ...WAITER, intervalSeconds: 0.2, durationSeconds: 0.2 }).intervals;
    // Three half-lives.
    expect(tasks[0].runnablePercent).toBeCloseTo(13, -0.5);
  });

  it("gets the room that runnable tasks leave, which no kernel thread takes", () => {
    const sleepers = steady({ count: 10, bursts: { runMs: 0.01, sleepMs: 2000 } });
    const background = { wakeupsPerSecond: 100, runMs: 0.01 };
    const [interval] = seen({
      intervalSeconds: 4,
      durationSeconds: 4,
      background,
      tasks: [steady({ count: 60 }), sleepers],
    });
    const tasks = tasksOf(interval);
    expect([tasks.length, tasks.filter(({ pid }) => pid <= 60).length]).toEqual([64, 60]);
  });

  it.each([
    ["moved", (decision, [sleeper]) => moveTask(decision, sleeper, 2), [2, 1], 1],
    ["swapped", (decision, [sleeper, other]) => swapTasks(decision, sleeper, other), [1, 0], 2],
  ])("can be %s, sleeps on, and wakes on time where it was sent", (_, act, cpus, migrations) => {
    const core = probe((interval, decision) => {
      if (interval.queues[0].tasks[0]?.asleep) act(decision, tasksOf(interval));
    });
    const result = runOf(
      { ...WAITER, machine: { cpus: 3 }, intervalSeconds: 1, durationSeconds: 3 },
      { policy: "mlb", core },
    );
    expect(result.intervals[2].tasks.toSorted((a, b) => a.pid - b.pid).map(({ cpu }) => cpu)).toEqual(cpus);
    expect([result.migrations, result.tasks[0].workSeconds]).toEqual([migrations, expect.closeTo(0.2, 6)]);
  });
});

describe("noise", () => {
  const tasks = [
    steady({ allowed: "0" }),
    steady({ allowed: "1", bursts: { runMs: 2, sleepMs: 20 } }),
    steady({ allowed: "0", workSeconds: 0.02 }),
  ];
  const body = { machine: { cpus: 2 }, intervalSeconds: 0.2, durationSeconds: 200, tasks };

  it("has its size in a sleeper's count, and a task's error is its CPU's too", () => {
    const [exact, noisy] = [0, 0.2].map((noise) => seen({ ...body, noise }));
    const errors = noisy.flatMap(({ queues }, step) =>
      queues[1].tasks
        .filter(({ asleep }) => asleep)
        .map(({ traffic }) => traffic / exact[step].queues[1].traffic - 1),
    );
    expect(errors.length).toBeGreaterThan(800);
    expect([mean(errors), Math.sqrt(mean(errors.map((error) => error ** 2)))]).toEqual([
      expect.closeTo(0, 1.7),
      expect.closeTo(0.2, 1.7),
    ]);
    const unlisted = ({ queues }) =>
      queues.map((queue) => queue.traffic - sum(queue.tasks.map(({ traffic }) => traffic)));
    expect(unlisted(exact[0])[0]).toBeCloseTo(20_000, -1);
    expect(noisy.map(unlisted)).toEqual(exact.map(unlisted));
  });

  it("in all else is what it was before sleepers were listed", () => {
    const { traffic, bufferFull } = runOf({ ...body, durationSeconds: 2, noise: 0.2 }).intervals.at(-1);
    expect([traffic, bufferFull]).toEqual([158539, 44696]);
  });
});

it("under vbsc, a task that is seldom runnable is never measured, whatever the default policy makes of it", () => {
  const tasks = [steady({ cpu: 0 }), steady({ cpu: 1, bursts: { runMs: 2, sleepMs: 2 } })];
  const simulation = new Simulation(scenarioOf({ machine: { cpus: 2 }, durationSeconds: 40, tasks }), {
    policy: "vbsc",
  });
  expect([...simulation.run()]).toHaveLength(10);
  expect(simulation.tasks.map(({ intensity }) => intensity)).toEqual([1000, 0]);
});

describe("the next step", () => {
  const body = { machine: { cpus: 2 }, intervalSeconds: 1, durationSeconds: 3, tasks: [steady()] };
  const lengths = (core, more = {}, policy = "mlb") =>
    runOf({ ...body, ...more }, { policy, core }).intervals.map(({ durationNs }) => durationNs / 1e6);

  it("comes when it is asked for, but no sooner than 10 ms and no later than the user's interval", () => {
    expect(lengths(asking(250, 1, 5000, 0), { durationSeconds: 3.3 })).toEqual([1000, 250, 10, 1000, 1000]);
    expect(lengths(asking(1), { intervalSeconds: 0.004, durationSeconds: 0.012 })).toEqual([4, 4, 4]);
  });

  it("comes for every node when the most urgent one asks", () => {
    const core = probe(({ queues }, decision) => {
      decision.nextStepMs = [0, 300, 700][queues[0].cpu];
    });
    expect(lengths(core, { machine: { cpus: 3, nodes: 3 }, durationSeconds: 1.5 })).toEqual([
      1000, 1000, 1000, 300, 300, 300,
    ]);
  });

  it.each(["cfs", "vbsc", "ideal"])("is not hastened by a model that only looks on at %s", (policy) => {
    expect(lengths(asking(100), {}, policy)).toEqual([1000, 1000, 1000]);
  });

  it("stays asked for through a change of parameters, and not through one of policy", () => {
    const simulation = new Simulation(scenarioOf(body), { core: asking(100) });
    const next = () => simulation.step()[0].interval.durationNs / 1e6;
    next();
    simulation.amend(varyScenario(simulation.scenario, { params: { window: 3 } }), "mlb");
    expect(next()).toBe(100);
    simulation.amend(simulation.scenario, "cfs");
    expect(next()).toBe(1000);
    simulation.amend(simulation.scenario, "mlb");
    expect([next(), next()]).toEqual([1000, 100]);
  });
});

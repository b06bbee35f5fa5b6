// Simulate a scenario, convert its trace, and find the scenario again.
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { judge } from "../../../explore/compare/judge.js";
import { fittedBandwidths } from "../../../explore/recorded/bandwidths.js";
import { convertTrace } from "../../../explore/recorded/convert.js";
import { runScenario } from "../../../explore/scenarios/run.js";
import { resolveScenario } from "../../../explore/scenarios/scenario-file.js";
import { scratchDirectory } from "../../support/scratch.js";
import { runOf, scenarioOf } from "../../support/simulated.js";

const STREAM = { bandwidthMBps: 12_000, stallShare: 1 };
const near = (expected: number, share: number) => ({
  asymmetricMatch: (value: number) => Math.abs(value / expected - 1) <= share,
  toString: () => `within ${100 * share}% of ${expected}`,
});

/** What --measure would find on a simulated machine, with streams on these CPUs of a cache and of a node. */
function ratesOn(machine, inNode: number[], inCache?: number[]) {
  const together = (cpus: number[]) => {
    const tasks = cpus.map((cpu) => ({ program: STREAM, allowed: `${cpu}` }));
    const run = runOf({ memory: "latency", machine, durationSeconds: 0.1, tasks });
    return { streams: cpus.length, eachMBps: run.bandwidthMBps / cpus.length };
  };
  return {
    aloneMBps: together([0]).eachMBps,
    cache: inCache && together(inCache),
    node: together(inNode),
    cpuShare: 1,
  };
}

async function roundTrip(body, { rates = undefined, policy = "cfs" } = {}) {
  const [trace, out] = ["trace.jsonl.gz", "scenario.json"].map((name) => join(scratchDirectory(), name));
  const original = scenarioOf({ memory: "latency", durationSeconds: 60, intervalSeconds: 0.25, ...body });
  await runScenario(original, { policy, trace });
  const { scenario, assumptions } = await convertTrace(trace, { out, measure: rates && (async () => rates) });
  const named = (name: string) => scenario.tasks.find((task) => task.name === name);
  return {
    ...scenario,
    named,
    original,
    loaded: await resolveScenario(out),
    about: assumptions.map(({ about }) => about),
  };
}

describe("the machine", () => {
  const tasks = [{ program: "lbm" }];

  it("comes back in the short form where that can say it", async () => {
    const machine = { cpus: 16, nodes: 2, llcs: 4, threadsPerCore: 2 };
    expect((await roundTrip({ machine, tasks, durationSeconds: 1 })).machine).toMatchObject(machine);
  });

  it("comes back core by core where siblings are apart, caches unequal or cores unlike", async () => {
    const cores = [
      { cpus: "0,3", llc: 0, node: 0 },
      { cpus: "1,4", llc: 0, node: 0 },
      { cpus: "2", llc: 1, node: 0, capacity: 512 },
    ];
    expect((await roundTrip({ machine: { cores }, tasks, durationSeconds: 1 })).machine.cores).toEqual(cores);
  });

  it.each([
    [60_000, 40_000],
    [200_000, 30_000],
    [45_000, 80_000],
  ])("has the bandwidths, %d and %d, that timed streams show", (bandwidthMBps, llcBandwidthMBps) => {
    const timed = (machine) =>
      ratesOn({ cpus: 8, llcs: 2, ...machine }, [0, 1, 2, 3, 4, 5, 6, 7], [0, 1, 2, 3]);
    const rates = timed({ bandwidthMBps, llcBandwidthMBps });
    const { streamMBps, ...fitted } = fittedBandwidths(rates);
    expect(streamMBps).toEqual(near(STREAM.bandwidthMBps, 0.001));
    expect(timed(fitted)).toMatchObject({
      cache: { eachMBps: near(rates.cache.eachMBps, 0.01) },
      node: { eachMBps: near(rates.node.eachMBps, 0.01) },
    });
  });
});

describe("traffic", () => {
  const machine = { cpus: 4, bandwidthMBps: 45_000 };
  const rates = ratesOn(machine, [0, 1, 2, 3]);

  it.each(["cfs", "mlb"])("is given as alone, though it was recorded in a crowd under %s", async (policy) => {
    const tasks = [
      { name: "s", program: STREAM, count: 4 },
      { program: "namd", count: 4 },
    ];
    const back = await roundTrip({ machine, tasks }, { rates, policy });
    expect(back.machine.bandwidthMBps).toEqual(near(45_000, 0.01));
    expect(back.tasks).toMatchObject([
      { name: "s", count: 4, program: { bandwidthMBps: near(12_000, 0.04) } },
      { name: "namd", count: 4 },
    ]);
  });

  it("is that of a whole core of full capacity", async () => {
    const cores = [
      { cpus: "0-1", llc: 0, node: 0 },
      { cpus: "2", llc: 0, node: 0, capacity: 512 },
    ];
    const tasks = [0, 1, 2].map((cpu) => ({
      name: `on ${cpu}`,
      program: { bandwidthMBps: 1000, stallShare: 0.1 },
      allowed: `${cpu}`,
    }));
    const back = await roundTrip({ machine: { cores }, tasks, durationSeconds: 2 });
    expect(back.tasks.map(({ program }) => program.bandwidthMBps)).toEqual(tasks.map(() => near(1000, 0.02)));
  });

  it("predicts the gain that the original scenario has", async () => {
    const twoCaches = { cpus: 8, llcs: 2, bandwidthMBps: 80_000, llcBandwidthMBps: 30_000 };
    const tasks = [
      { name: "s", program: STREAM, count: 4 },
      { program: "spin", count: 4 },
    ];
    const timed = ratesOn(twoCaches, [0, 1, 2, 3, 4, 5, 6, 7], [0, 1, 2, 3]);
    const { original, loaded } = await roundTrip(
      { machine: twoCaches, tasks, durationSeconds: 5 },
      { rates: timed, policy: "mlb" },
    );
    const [before, after] = judge([original, loaded], { candidate: {}, seeds: 8 }).scenarios.map(
      ({ baseline }) => baseline.gain.mean,
    );
    expect(before).toBeGreaterThan(0.01);
    expect(Math.abs(after - before)).toBeLessThan(0.01);
  });

  it("is said to vary where it does", async () => {
    const phases = ["lbm", "namd"].map((program) => ({ program, seconds: 5 }));
    const back = await roundTrip({ tasks: [{ phases }] });
    expect([back.tasks[0].program.bandwidthMBps, back.about]).toEqual([
      near(3200, 0.03),
      expect.arrayContaining(["phases"]),
    ]);
  });
});

describe("tasks", () => {
  it("keep their nice values, affinities, arrivals and work", async () => {
    const back = await roundTrip({
      machine: { cpus: 2 },
      tasks: [
        { program: "namd", count: 3 },
        { program: "gobmk", nice: 5, allowed: "1" },
        { program: "lbm", count: 2, startSeconds: 10, workSeconds: 8 },
      ],
    });
    expect(back.named("namd")).toEqual({ name: "namd", count: 3, program: expect.anything() });
    expect(back.named("gobmk")).toEqual({ name: "gobmk", nice: 5, allowed: "1", program: expect.anything() });
    expect(back.named("lbm")).toMatchObject({
      count: 2,
      startSeconds: near(10, 0.02),
      workSeconds: near(8, 0.03),
    });
    expect([back.cgroups, back.durationSeconds, back.intervalSeconds]).toEqual([undefined, 60, 0.25]);
  });

  it("stay threads of their process", async () => {
    const back = await roundTrip({
      durationSeconds: 2,
      tasks: [
        { name: "omp", program: "lbm", count: 3, threads: true },
        ...["worker-1", "worker-2", "gc"].map((name) => ({ name, program: "namd", threads: "jvm" })),
        { name: "alone", program: "namd", count: 2 },
      ],
    });
    expect(
      Object.fromEntries(back.tasks.map(({ name, count = 1, threads }) => [name, [count, threads]])),
    ).toEqual({
      omp: [3, true],
      "worker-*": [2, "process 4"],
      gc: [1, "process 4"],
      alone: [2, undefined],
    });
    expect(back.about).toContain("sharing");
  });

  it("keep the shares that cgroups gave them", async () => {
    const back = await roundTrip({
      machine: { cpus: 2 },
      cgroups: { batch: { weight: 100 } },
      tasks: [
        { program: "namd", count: 2 },
        { program: "gobmk", count: 4, cgroup: "batch" },
      ],
    });
    expect(back.cgroups).toEqual({ [back.named("gobmk").cgroup]: { weight: near(100, 0.15) } });
    expect([back.named("gobmk").count, back.named("namd").cgroup]).toEqual([4, undefined]);
  });

  it.each([
    [2, 6, 1],
    [2, 6, 3],
    [60, 40, 1],
    [60, 40, 3],
    [1000, 2000, 1],
    [1000, 2000, 3],
  ])(
    "that run for %d ms and sleep for %d, with %d on a CPU, sleep about as much and as long",
    async (runMs, sleepMs, onCpu) => {
      const rivals = onCpu > 1 ? [{ program: "spin", count: onCpu - 1 }] : [];
      const tasks = [{ name: "db", program: "gobmk", bursts: { runMs, sleepMs } }, ...rivals];
      const { bursts, startSeconds, workSeconds } = (
        await roundTrip({ machine: { cpus: 1 }, tasks, durationSeconds: 400 })
      ).named("db");
      expect(
        Math.abs(bursts.runMs / (bursts.runMs + bursts.sleepMs) - runMs / (runMs + sleepMs)),
      ).toBeLessThan(0.07);
      expect(Math.max(bursts.sleepMs / sleepMs, sleepMs / bursts.sleepMs)).toBeLessThan(3);
      expect([startSeconds, workSeconds]).toEqual([undefined, undefined]);
    },
  );

  it("keep their sleep, arrivals and work, and the longest wait, when the policy asks for steps", async () => {
    const tasks = [
      { name: "db", program: "lbm", count: 2, bursts: { runMs: 60, sleepMs: 40 } },
      { name: "job", program: "lbm", count: 2, startSeconds: 20, workSeconds: 30 },
      { program: "namd", count: 3 },
    ];
    const back = await roundTrip(
      { machine: { cpus: 4, llcs: 2 }, tasks, intervalSeconds: 2, durationSeconds: 200 },
      { policy: "mlb" },
    );
    const { runMs, sleepMs } = back.named("db").bursts;
    expect([runMs / (runMs + sleepMs), sleepMs]).toEqual([near(0.6, 0.1), near(40, 0.6)]);
    expect(back.named("job")).toMatchObject({ startSeconds: near(20, 0.06), workSeconds: near(30, 0.1) });
    expect([back.intervalSeconds, back.named("namd").bursts]).toEqual([2, undefined]);
  });

  it("that come and go in hundreds become a few that restart", async () => {
    const tasks = Array.from({ length: 150 }, (_, index) => ({
      name: "cc1",
      program: "gobmk",
      startSeconds: index * 0.4,
      workSeconds: 1.2,
    }));
    const back = await roundTrip({ tasks });
    expect(back.tasks).toMatchObject([{ name: "cc1", count: 3, workSeconds: near(1.2, 0.1), restart: true }]);
    expect(back.about).toContain("successions");
  });
});

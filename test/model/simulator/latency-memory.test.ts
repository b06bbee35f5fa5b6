import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { MACHINE_NAMES } from "../../../model/simulator/machines.js";
import { PROGRAMS } from "../../../model/simulator/programs.js";
import { lastCpus, runOf } from "../../support/simulated.js";

const run = (machine, tasks, more = {}) =>
  runOf({ memory: "latency", durationSeconds: 4, machine, tasks, ...more });
const streams = (count, gbps, more = {}) => ({
  program: { bandwidthMBps: 1000 * gbps, stallShare: 1 },
  count,
  ...more,
});
const quiet = (stallShare, more = {}) => ({ program: { bandwidthMBps: 0, stallShare }, ...more });
const errorOf = ({ bandwidthMBps }, gbps) => Math.abs(bandwidthMBps / 1000 / gbps - 1);

describe("what can be worked out by hand", () => {
  it.each(MACHINE_NAMES)("a task alone on the %s runs at its solo speed and bandwidth", (platform) => {
    for (const program of ["soplex", "stream", "namd"]) {
      const { tasks, bandwidthMBps } = run({}, [{ program }], { platform });
      expect(tasks[0].stretch).toBeCloseTo(1, 5);
      expect(bandwidthMBps).toBeCloseTo(PROGRAMS.get(program).bandwidthMBps, 1);
    }
  });

  it("stretches a task by 1 - s + s·x", () => {
    // A task that never stalls uses half the bandwidth, so x is 1 + 0.12 · 0.5 / (1 - 0.9 · 0.5).
    const load = { program: { bandwidthMBps: 5000, stallShare: 0 } };
    const { tasks } = run({ bandwidthMBps: 10_000 }, [load, quiet(1), quiet(0.25)]);
    expect(tasks.map(({ stretch }) => stretch)).toEqual(
      [1, 1 + 6 / 55, 1 + 1.5 / 55].map((x) => expect.closeTo(x, 6)),
    );
  });

  it("delivers a saturated node's bandwidth, at 2.2 times the latency, and spares a task that asks for little", () => {
    const modest = { program: { bandwidthMBps: 1000, stallShare: 0 } };
    const { tasks, bandwidthMBps } = run({ bandwidthMBps: 20_000 }, [modest, quiet(1), streams(6, 10)]);
    expect(bandwidthMBps).toBeCloseTo(20_000, 0);
    expect(tasks.slice(0, 3).map(({ stretch }) => stretch)).toEqual(
      [1, 2.2, 60 / 19].map((x) => expect.closeTo(x, 4)),
    );
  });

  it("slows only the tasks behind a full link", () => {
    const machine = { cpus: 8, llcs: 2, llcBandwidthMBps: 10_000, bandwidthMBps: 10_000_000 };
    const tasks = [quiet(1, { allowed: "3" }), quiet(1, { allowed: "4" }), streams(3, 9, { allowed: "0-2" })];
    const result = run(machine, tasks);
    expect(result.tasks.slice(0, 2).map(({ stretch }) => stretch)).toEqual(
      [2.2, 1].map((x) => expect.closeTo(x, 3)),
    );
  });

  it("has two threads of a core do 1.1 times the work of one", () => {
    const stretchOn = (allowed) =>
      run({ threadsPerCore: 2 }, [{ program: "spin", count: 2, allowed }]).tasks[0].stretch;
    expect([stretchOn("0-1"), stretchOn("1-2")]).toEqual([expect.closeTo(2 / 1.1, 6), 1]);
  });

  it("leaves a task's pages where it began, and their traffic too", () => {
    const machine = { cpus: 4, nodes: 2, bandwidthMBps: 10_000 };
    const bound = [
      { program: "spin", count: 2, allowed: "0" },
      quiet(1, { allowed: "1" }),
      quiet(1, { allowed: "3" }),
    ];
    const mover = { program: { bandwidthMBps: 5000, stallShare: 0 }, cpu: 0, allowed: "0,2" };
    const result = run(machine, [...bound, mover], { durationSeconds: 400 });
    expect(lastCpus(result).at(-1)).toBe(2);
    expect(result.tasks.slice(2, 4).map(({ stretch }) => stretch)).toEqual([
      expect.closeTo(1 + 6 / 55, 2),
      1,
    ]);

    const { tasks } = run({ cpus: 2, nodes: 2 }, [{ program: "spin", allowed: "0" }, quiet(0.5, { cpu: 0 })]);
    expect(tasks[1].cpuSeconds / tasks[1].workSeconds).toBeCloseTo(1 + 0.5 * 0.7, 2);
  });

  it.each([
    ["latency", 2, 430e-6],
    ["latency", 1, 0],
    ["paper", 2, 0],
  ])("under %s memory with %i caches, charges a move %f s", (memory, llcs, seconds) => {
    const tasks = [
      { program: "spin", cpu: 0 },
      { program: "spin", allowed: "1", stopSeconds: 1 },
      { program: "spin", allowed: "0" },
    ];
    const result = run({ cpus: 2, llcs }, tasks, { memory });
    const [{ cpuSeconds, workSeconds }] = result.tasks;
    expect(result.migrations).toBeGreaterThan(1);
    expect((cpuSeconds - workSeconds) / result.migrations).toBeCloseTo(seconds, 6);
  });
});

describe("measured figures", () => {
  // kerncraft's machine file for the Xeon Gold 6148 (RRZE): 14.32 GB/s on one core, and 117.82 on twenty.
  it.each([
    [2, 27.49],
    [6, 74.4],
    [12, 116.54],
  ])("%i loads on a Skylake get about %f GB/s", (count, gbps) => {
    expect(errorOf(run({ cpus: 20, bandwidthMBps: 117_820 }, [streams(count, 14.32)]), gbps)).toBeLessThan(
      0.1,
    );
  });

  // The sweep that docs/memory.md credits: one thread got 19.9 GB/s.
  it.each([
    ["0-15", 36],
    ["0-31", 63.1],
  ])("four streams on CPUs %s of the EPYC get about %f GB/s", (allowed, gbps) => {
    expect(errorOf(run({}, [streams(4, 19.9, { allowed })], { platform: "epyc-zen2" }), gbps)).toBeLessThan(
      0.07,
    );
  });
});

it("never passes a node's or a link's bandwidth, or runs a task faster than alone", () => {
  const program = fc.record({
    bandwidthMBps: fc.constantFrom(0, 300, 9000, 100_000),
    stallShare: fc.constantFrom(0, 0.001, 0.5, 1),
  });
  const machine = fc.record({
    cpus: fc.constant(8),
    llcs: fc.constantFrom(1, 2, 4),
    threadsPerCore: fc.constantFrom(1, 2),
    bandwidthMBps: fc.constantFrom(1, 20_000, 60_000),
    llcBandwidthMBps: fc.constantFrom(1, 6000, 15_000),
  });
  const tasks = fc.array(fc.record({ program, count: fc.integer({ min: 1, max: 5 }) }), {
    minLength: 1,
    maxLength: 4,
  });
  fc.assert(
    fc.property(machine, tasks, (shape, specs) => {
      const result = run(shape, specs, { durationSeconds: 0.4 });
      const limit = Math.min(shape.bandwidthMBps, shape.llcs * shape.llcBandwidthMBps);
      expect(result.bandwidthMBps).toBeLessThan(1.01 * limit);
      for (const { workSeconds, cpuSeconds } of result.tasks)
        expect(workSeconds).toBeLessThan(cpuSeconds + 1e-9);
    }),
    { numRuns: 200 },
  );
});

it("keeps the paper's model for a file that names none, whatever new fields it has", () => {
  const plain = runOf({ durationSeconds: 8, tasks: [{ program: "soplex", count: 8 }] });
  const machine = { llcs: 2, threadsPerCore: 2, llcBandwidthMBps: 100 };
  const dressed = runOf({ durationSeconds: 8, machine, tasks: [{ program: "soplex", count: 8 }] });
  expect([dressed.memory, dressed.tasks]).toEqual(["paper", plain.tasks]);
});

it("lets a sensitivity and a stall share stand in for each other", () => {
  const stretch = (memory, program) =>
    run({}, [{ program }, { program: "stream", count: 4 }], { memory }).tasks[0].stretch;
  for (const memory of ["paper", "latency"]) {
    const both = stretch(memory, { bandwidthMBps: 10, sensitivity: 0.3, stallShare: 0.3 });
    expect(both).toBeGreaterThan(1.05);
    for (const field of ["sensitivity", "stallShare"])
      expect(stretch(memory, { bandwidthMBps: 10, [field]: 0.3 })).toBe(both);
  }
});

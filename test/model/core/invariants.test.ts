import fc from "fast-check";
import { expect, test } from "vitest";
import { loadInvariants } from "../../../kernel-patch/model-copy/invariants.js";
import { loadModel } from "../../../kernel-patch/model-copy/load.js";
import { breachOf } from "../../../model/balancer/invariants.js";
import { balance } from "../../../model/core/index.js";
import { Op } from "../../../model/core/policy.js";
import { fromCoreDecision } from "../../../model/records/core-conversion.js";
import { KeptState } from "../../../model/records/kept-state.js";
import { defaultsOf } from "../../../model/records/params.js";
import { structsOf } from "../../../model/records/structs.js";
import { SHIPPED_SCHEMA } from "../../../model/schema/shipped.js";
import { fuzzSource } from "../../../verify/differential/fuzz/source.js";
import { caseOf, traceIntervalOf } from "../../../verify/differential/shrink/case.js";
import { plainStep } from "./plain-algorithm.js";

const stated = await loadInvariants(await loadModel());

const CPUS = [0, 1, 2, 31, 32];
const upTo = (max: number) => fc.integer({ min: 0, max });

const params = fc.record({
  inclinationPpm: fc.constant(1),
  baselinePpm: upTo(1),
  window: fc.integer({ min: 1, max: 3 }),
  utilTolerancePercent: fc.constantFrom(0, 25, 100),
  minRuntimePercent: fc.constantFrom(0, 5),
  variant: fc.constantFrom("listing", "repaired", "fair"),
  migrationBudget: fc.constantFrom(3, 1024),
  shareTolerancePercent: fc.constant(4),
  minIntensity: fc.constantFrom(0, 40_000),
  busyLlcTraffic: fc.constant(100_000),
});

const interval = fc.subarray(CPUS, { minLength: 1 }).chain((cpus) =>
  fc.record({
    durationNs: fc.constant(100),
    cpus: fc.constant(cpus.join()),
    bufferFull: upTo(20),
    traffic: fc.constant(1_000_000),
    queues: fc.tuple(
      ...cpus.map((cpu) => fc.record({ cpu: fc.constant(cpu), llcId: upTo(1), coreId: upTo(3) })),
    ),
    tasks: fc.uniqueArray(
      fc.record({
        pid: upTo(99),
        cpu: fc.constantFrom(...cpus),
        runtimeNs: fc.constantFrom(0, 4, 5, 50, 50, 50, 75, 76),
        traffic: upTo(6),
        tgid: upTo(9),
        allowed: fc.option(fc.subarray(CPUS, { minLength: 1 }).map(String), { freq: 2, nil: undefined }),
      }),
      { selector: ({ pid }) => pid, maxLength: 20, size: "max" },
    ),
  }),
);

const newState = () => structsOf(SHIPPED_SCHEMA).state();

function stepOf(params, state, record) {
  const interval = new KeptState(SHIPPED_SCHEMA).advance(record);
  const step = { params, state, interval, decision: structsOf(SHIPPED_SCHEMA).decision() };
  balance(step.params, step.state, step.interval, step.decision);
  return step;
}

test("what always holds, holds over runs with hotplug and affinities", () => {
  const seen = new Set();
  const run = fc.property(params, fc.array(interval, { minLength: 1, maxLength: 6 }), (params, records) => {
    const state = newState();
    for (const record of records) {
      const step = stepOf(params, state, record);
      expect(breachOf(step, stated)?.statement).toBeUndefined();
      for (const { op } of step.decision.actions) seen.add(op);
    }
  });
  fc.assert(run, { numRuns: 600 });
  expect(seen).toEqual(new Set(Object.values(Op)));
});

test("the order in which an interval lists its tasks never matters", () => {
  const reversal = fc.property(params, fc.subarray(CPUS), interval, (params, list, record) => {
    const decide = (tasks) =>
      stepOf(params, { ...newState(), intensive: [...list] }, { ...record, tasks }).decision;
    expect(decide(record.tasks.toReversed())).toEqual(decide(record.tasks));
  });
  fc.assert(reversal, { numRuns: 200 });
});

test("nor does it matter to fair on the fuzzer's machines, where it has more to do", () => {
  let actions = 0;
  for (const block of fuzzSource(
    { intervals: 4000, seed: 8 },
    { params: { variant: "fair" } },
  ).trials() as Iterable<Iterable<never>>) {
    for (const { params, state, interval, decision } of block) {
      const other = structuredClone({ state, interval, decision });
      for (const { tasks } of other.interval.queues) tasks.reverse();
      balance(params, state, interval, decision);
      balance(params, other.state, other.interval, other.decision);
      expect(JSON.stringify([other.state, other.decision])).toBe(JSON.stringify([state, decision]));
      actions += decision.actions.length;
    }
  }
  expect(actions).toBeGreaterThan(500);
});

test("the core decides as the plain wording of the algorithm does", () => {
  const intervals = Number(process.env.MLB_ORACLE_INTERVALS ?? 2000);
  const stops = new Set();
  for (const block of fuzzSource({ intervals, seed: 7 }).trials() as Iterable<Iterable<never>>) {
    for (const trial of block) {
      const { params, state, interval, decision } = trial;
      // The oracle is the paper's algorithm, and too slow for the limit cases.
      const tasks = interval.queues.flatMap((queue) => queue.tasks);
      const isSmall = tasks.length + interval.queues.length < 300;
      const expected =
        isSmall &&
        params.variant !== "fair" &&
        plainStep(params, state, traceIntervalOf(caseOf([trial], SHIPPED_SCHEMA).intervals[0]));
      balance(params, state, interval, decision);
      if (!expected) continue;
      const marks = Object.fromEntries(
        tasks.flatMap(({ tracked, pid, mark }) => (tracked ? [[pid, mark]] : [])),
      );
      const actual = { decision: fromCoreDecision(trial, SHIPPED_SCHEMA), window: state.window, marks };
      if (JSON.stringify(actual.decision) !== JSON.stringify(expected.decision))
        expect(actual).toEqual(expected);
      expect(`${actual.window}`).toBe(`${expected.window}`);
      expect(Object.keys(marks).filter((pid) => marks[pid] !== expected.marks[pid]).length).toBe(0);
      stops.add(decision.stop);
    }
  }
  expect(stops.size).toBe(8);
});

/** Task 3 goes from CPU 1 to CPU 0, and task 2 comes back. */
function swappingStep() {
  const task = (pid, cpu, traffic) => ({ pid, cpu, runtimeNs: 50, traffic });
  const tasks = [task(1, 0, 8), task(2, 0, 3), task(3, 1, 9), task(4, 1, 0)];
  const settings = {
    inclinationPpm: 1,
    baselinePpm: 0,
    window: 1,
    utilTolerancePercent: 0,
    minRuntimePercent: 0,
  };
  const record = { durationNs: 100, cpus: "0-1", bufferFull: 1, traffic: 1_000_000, tasks };
  return stepOf({ ...settings, variant: "repaired" }, newState(), record);
}

test.each([
  ["keeps its number of tasks", ({ decision }) => Object.assign(decision.actions[1], { withPid: 4 })],
  ["no affinity", ({ interval }) => Object.assign(interval.queues[1].tasks[0], { allowed: [2] })],
  ["no affinity", ({ interval }) => Object.assign(interval.queues[0].tasks[1], { allowed: [1] })],
  ["untracked", ({ interval }) => Object.assign(interval.queues[0].tasks[1], { tracked: false })],
  ["sole owner", ({ interval }) => interval.queues[1].tasks.pop()],
  ["above-average", ({ decision }) => Object.assign(decision, { average: 180000 })],
  ["above-average", ({ decision }) => Object.assign(decision, { average: 59999 })],
  ["above-average", ({ state }) => state.intensive.pop()],
  ["twice", ({ decision }) => decision.actions.push(decision.actions[1])],
  ["twice", ({ decision }) => decision.actions.push({ op: "move", pid: 3, source: 1, cpu: 0 })],
  ["its own CPU", ({ decision }) => decision.actions.push({ op: "move", pid: 4, source: 0, cpu: 1 })],
  ["that is online", ({ decision }) => decision.actions.push({ op: "move", pid: 4, source: 1, cpu: 2 })],
  [
    "a move breaks no affinity",
    ({ decision, interval }) => {
      decision.actions.push({ op: "move", pid: 4, source: 1, cpu: 0 });
      interval.queues[1].tasks[1].allowed = [2];
    },
  ],
  ["only action", ({ decision }) => decision.actions.push({ op: Op.Demote, cpu: 0 })],
  ["each once", ({ state }) => state.intensive.push(0)],
  ["each once", ({ state }) => state.intensive.push(32)],
  ["no longer than", ({ state }) => state.intensive.push(1)],
])("a spoilt step breaks the invariant: %s", (statement, spoil) => {
  const step = swappingStep();
  expect(breachOf(step, stated)?.statement).toBeUndefined();
  spoil(step);
  expect(breachOf(step, stated)?.statement).toContain(statement);
});

/** Tasks 1 and 4 swap between CPUs 0 and 1. Then task 5 leaves the core of CPUs 2 and 3 for CPU 4. */
function fairStep() {
  const task = (pid, cpu, traffic) => ({ pid, cpu, runtimeNs: 100, traffic });
  const tasks = [task(1, 0, 9), task(2, 0, 1), task(3, 1, 8), task(4, 1, 0), task(5, 2, 7), task(6, 3, 6)];
  const queues = [{ cpu: 3, coreId: 2 }];
  const record = { durationNs: 100, cpus: "0-4", bufferFull: 1, traffic: 1_000_000, queues, tasks };
  const settings = { ...defaultsOf(SHIPPED_SCHEMA), inclinationPpm: 1, baselinePpm: 0, migrationBudget: 3 };
  return stepOf({ ...settings, variant: "fair" }, newState(), record);
}

test.each([
  ["untracked", ({ interval }) => Object.assign(interval.queues[1].tasks[1], { tracked: false })],
  ["equal capacity", ({ interval }) => Object.assign(interval.queues[0], { capacity: 1023 })],
  ["equal capacity", ({ interval }) => Object.assign(interval.queues[4], { capacity: 1023 })],
  ["while it rests", ({ interval }) => Object.assign(interval.queues[0].tasks[0].memory, { restMs: 1 })],
  ["within 100 ms", ({ decision }) => Object.assign(decision, { nextStepMs: 99 })],
  ["budget", ({ params }) => Object.assign(params, { migrationBudget: 2 })],
  ["each once", ({ state }) => state.intensive.push(1)],
])("a spoilt step of fair breaks the invariant: %s", (statement, spoil) => {
  const step = fairStep();
  expect(breachOf(step, stated)?.statement).toBeUndefined();
  spoil(step);
  expect(breachOf(step, stated)?.statement).toContain(statement);
  expect(breachOf(step)).toBeUndefined();
});

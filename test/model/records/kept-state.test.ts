import { expect, test } from "vitest";
import { Balancer } from "../../../model/balancer/balancer.js";
import { KeptState } from "../../../model/records/kept-state.js";
import { SHIPPED_SCHEMA } from "../../../model/schema/shipped.js";

const CONSTANTS = { inclinationPpm: 100_000, baselinePpm: 200_000 };
const PLAIN = { domain: 0, window: [0], intensive: [] };

function intervalOf(...tasks: object[]) {
  const counts = { cpu: 0, runtimeNs: 1e8, traffic: 1e7 };
  return {
    durationNs: 1e8,
    cpus: "0-1",
    bufferFull: 0,
    traffic: 1e7,
    tasks: tasks.map((task) => ({ ...counts, ...task })),
  };
}

function stateAfter(variant: string, state: object[], ...intervals: object[]) {
  const balancer = new Balancer({ ...CONSTANTS, variant }, { state });
  for (const interval of intervals) balancer.step(interval);
  return balancer.state();
}

test.each(["listing", "repaired"])("the state under %s has nothing of fair's", (variant) => {
  expect(stateAfter(variant, [], intervalOf({ pid: 1 }, { pid: 2, asleep: true }))).toStrictEqual([PLAIN]);
  expect(stateAfter(variant, [{ ...PLAIN, taskMemory: { 1: {} } }])).toStrictEqual([PLAIN]);
});

test("fair resumes from a state that has none of its own, as from zeros", () => {
  const interval = intervalOf({ pid: 1 });
  const [state] = stateAfter("fair", [{ ...PLAIN, window: [] }], interval);
  expect([state]).toEqual(stateAfter("fair", [], interval));
  expect(Object.keys(state.taskMemory[1])).toEqual(SHIPPED_SCHEMA.memory.map(({ name }) => name));
});

test("what fair remembers lasts under another policy, for as long as the task is listed", () => {
  const state = stateAfter("fair", [], intervalOf({ pid: 1 }, { pid: 2 }, { pid: 3 }, { pid: 4 }));
  const next = intervalOf({ pid: 1 }, { pid: 2, asleep: true }, { pid: 3, fresh: true }, { pid: 5 });
  const [{ taskMemory }] = stateAfter(
    "repaired",
    state,
    next,
    intervalOf({ pid: 1 }, { pid: 2 }, { pid: 3 }, { pid: 4 }),
  );
  expect(taskMemory).toEqual({ 1: state[0].taskMemory[1], 2: state[0].taskMemory[2] });
});

test("a CPU's counts have its sleepers, even for a model that is not shown them", () => {
  const kept = new KeptState({ ...SHIPPED_SCHEMA, takesSleepers: false });
  const { queues } = kept.advance(
    intervalOf({ pid: 1 }, { pid: 2, asleep: true }, { pid: 3, cpu: 1, asleep: true }),
  );
  expect(queues.map(({ tasks, busyNs, traffic }) => [tasks.length, busyNs, traffic])).toEqual([
    [1, 2e8, 2e7],
    [0, 1e8, 1e7],
  ]);
});

import { expect, test } from "vitest";
import { loadModel } from "../../../kernel-patch/model-copy/load.js";
import { RecordParser } from "../../../measure/kernel-record/parse.js";
import { Balancer } from "../../../model/index.js";
import { declare, firstReleaseCopy } from "../../support/policies.js";

const PARAMS = { inclinationPpm: 100_000, baselinePpm: 200_000 };

/** Each task counts its steps. */
async function countingCore() {
  const copy = firstReleaseCopy(
    ["types.ts", "export interface Task {", "export interface Age {\n  steps: u32;\n}\n\n$&"],
    declare("Task", "readonly memory: Age;"),
    ["tasks.ts", "  task.intensity = 0;", "$&\n  task.memory.steps = Math.min(task.memory.steps + 1, 99);"],
  );
  return (await loadModel(copy)).core;
}

function interval(tasks, domain = 0) {
  const cpus = domain === 0 ? "0-1" : "2-3";
  const whole = tasks.map((task) => ({ cpu: 2 * domain, runtimeNs: 5, traffic: 1, ...task }));
  return { domain, durationNs: 10, cpus, bufferFull: 0, traffic: 1, tasks: whole };
}

const agesIn = (balancer) =>
  balancer
    .state()
    .map(({ taskMemory }) => Object.entries(taskMemory).map(([pid, { steps }]) => `${pid}:${steps}`));

test("memory follows a task between CPUs, and is zero after a gap, a reused pid or a change of domain", async () => {
  const balancer = new Balancer(PARAMS, { core: await countingCore() });
  balancer.step(interval([{ pid: 1 }, { pid: 2 }, { pid: 3 }, { pid: 4 }]));
  balancer.step(interval([{ pid: 1, cpu: 1 }, { pid: 3 }, { pid: 4 }]));
  balancer.step(interval([{ pid: 4 }], 1));
  balancer.step(interval([{ pid: 1 }, { pid: 2 }, { pid: 3, fresh: true }, { pid: 5 }]));
  expect(agesIn(balancer)).toEqual([["1:3", "2:1", "3:1", "5:1"], ["4:1"]]);
});

test("a stored state carries the memories on, and a bad one names its place", async () => {
  const core = await countingCore();
  const state = (steps) => [{ domain: 0, window: [], intensive: [], taskMemory: { 7: { steps } } }];
  const balancer = new Balancer(PARAMS, { core, state: state(40) });
  balancer.step(interval([{ pid: 7 }]));
  expect(agesIn(balancer)).toEqual([["7:41"]]);
  expect(() => new Balancer(PARAMS, { core, state: state(-1) })).toThrow("state[0].taskMemory.7.steps");
});

test("the kernel's record gives memories, inputs and reused pids, and tells what the model lacks", async () => {
  const parser = new RecordParser("record", (await countingCore()).schema);
  const [step] = `resume version=1 lost=0 inclination_ppm=1 baseline_ppm=0 window=2 bias=3
memory node=0 pid=7 steps=40 heat=1
interval node=0 time_ns=10 duration_ns=10 cpus=0-1 buffer_full=0 traffic=1
queue cpu=1 llc_id=1 capacity=512
task pid=7 cpu=0 runtime_ns=5 traffic=1 allowed=0-1 comm=a nice=-3 fresh=1
decision level_ppm=0 predicted=0 average=0 intensive= stop=no-contention`
    .split("\n")
    .flatMap((line) => parser.push(line) ?? []);

  expect(step.header.state).toEqual([
    { domain: 0, window: [], intensive: [], taskMemory: { 7: { steps: 40 } } },
  ]);
  expect(step.interval).toMatchObject({
    queues: [{ cpu: 1, llcId: 1, capacity: 512 }],
    tasks: [{ pid: 7, nice: -3, fresh: true }],
  });
  expect([...parser.unread]).toEqual(["bias", "heat"]);
});

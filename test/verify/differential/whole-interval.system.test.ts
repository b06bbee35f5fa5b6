// Sleepers, each CPU's counts and the request for a step, in policies that name them and in those that only share the names.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadModel } from "../../../kernel-patch/model-copy/load.js";
import { Balancer } from "../../../model/balancer/balancer.js";
import { editedCoreOf, HEADER, verifyJson } from "../../support/cores.js";
import { applied } from "../../support/generate.js";
import { forTasks, policy } from "../../support/one-file.js";
import { atEnd, declare, firstReleaseCopy } from "../../support/policies.js";
import { toyTree } from "../../support/toy-tree.js";

const FUZZ = ["--backend", "native", "--fuzz", "300"];

const watching = () =>
  policy(
    forTasks(
      `if (task.asleep && task.awakePercent < 100 && queue.busyNs > task.runtimeNs && queue.traffic < task.traffic)
        decision.nextStepMs = 123;`,
    ),
  );

const INTERVAL = {
  ...{ durationNs: 1000, cpus: "0-1", bufferFull: 0, traffic: 9 },
  queues: [{ cpu: 0, busyNs: 900, traffic: 1 }],
  tasks: [
    { pid: 1, cpu: 0, runtimeNs: 500, traffic: 5, asleep: true, awakePercent: 50 },
    { pid: 2, cpu: 1, runtimeNs: 500, traffic: 4 },
  ],
};

async function stepOf(directory: string) {
  const { core } = await loadModel(directory);
  return [core.schema, new Balancer(HEADER.params, { core }).step(INTERVAL)];
}

test("a policy that names them gets them", async () => {
  expect((await stepOf(watching()))[1]).toEqual({ actions: [], nextStepMs: 123 });
});

test("a fault that takes them all is found, and saved with no more than it needs", async () => {
  const model = watching();
  const flags = ["--model", model, "--core", await editedCoreOf(model, ["= 123;", "= 124;"])];
  const { finding } = (await verifyJson("--backend", "native", "--fuzz", "2900", ...flags)).json;
  expect(finding.differences).toEqual([{ field: "decision.nextStepMs", model: 123, other: 124 }]);
  expect(finding.reproducer).toMatchObject({ reproduces: true, cpus: 1, tasks: 1 });
  const saved = JSON.parse(readFileSync(finding.reproducer.path, "utf8").split("\n")[1]);
  expect(saved).toMatchObject({
    queues: [{ busyNs: expect.any(Number), traffic: 0 }],
    tasks: [{ runtimeNs: 0, asleep: true, awakePercent: expect.any(Number) }],
  });
  expect((await verifyJson(finding.reproducer.path, "--backend", "native", ...flags)).json.result).toBe(
    "diverged",
  );
});

const OWN = {
  Task: "asleep: u32; awakePercent: u32;",
  Runqueue: "traffic: u32; busyNs: boolean;",
  Decision: "nextStepMs: u32;",
};

/** The average is 10 for each task that it is given, if all its own fields start at zero. */
const usingOwn = (step: string) => `${step}decision.nextStepMs = 50; ${step}decision.average = 0;
  for (const queue of ${step}interval.queues) {
    for (const task of queue.tasks)
      if (task.asleep === 0 && task.awakePercent === 0 && queue.traffic === 0 && !queue.busyNs)
        ${step}decision.average = Math.min(${step}decision.average + 10, 1000);
    queue.traffic = 1; queue.busyNs = true;
    for (const task of queue.tasks) { task.asleep = 2; task.awakePercent = 200; }
  }`;

test.each([
  [
    "declares the types itself",
    () => firstReleaseCopy(...Object.entries(OWN).map((each) => declare(...each)), atEnd(usingOwn("step."))),
  ],
  [
    "adds to the interface",
    () =>
      policy(
        usingOwn(""),
        `declare module "./policy.js" { ${Object.entries(OWN)
          .map(([struct, fields]) => `interface ${struct} { ${fields} }`)
          .join(" ")} }`,
      ),
  ],
])("a copy that %s keeps its own fields of those names", async (_, copy) => {
  const model = copy();
  const [schema, decision] = await stepOf(model);
  expect(schema).toMatchObject({
    takesSleepers: false,
    asksForSteps: false,
    inputs: { task: [], queue: [] },
  });
  expect(decision.average).toBe(10);
  expect(decision).not.toHaveProperty("nextStepMs");
  expect((await verifyJson(...FUZZ, "--model", model)).json.result).toBe("identical");
  const glue = readFileSync(`${await applied(toyTree(), "--model", model)}/kernel/sched/mlb.c`, "utf8");
  expect(glue).not.toMatch(/(->|\.)next_step_ms/);
});

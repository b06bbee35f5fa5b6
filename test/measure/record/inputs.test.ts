import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { getPriority } from "node:os";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { cpuGroupsOf } from "../../../host/machine/cgroups.js";
import { inspectTask } from "../../../host/machine/task.js";
import { inspectCpu } from "../../../host/machine/topology.js";
import { groupLoadsOf, queueInputsOf, taskInputsOf } from "../../../measure/record/inputs.js";
import { scratchDirectory } from "../../support/scratch.js";

function folderOf(files) {
  const root = scratchDirectory();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), `${text}\n`);
  }
  return root;
}

test("shares are read from either kind of cgroup, where the CPU controller is on", () => {
  const mount = folderOf({ "a/cpu.weight": 200, "a/b/c/cpu.idle": 1, "cpu/old/cpu.shares": 512 });
  expect(cpuGroupsOf("0::/a/b/c", mount)).toEqual([
    { path: "/a/b/c", shares: 3 },
    { path: "/a", shares: 2048 },
  ]);
  expect(cpuGroupsOf("5:cpuset:/a\n4:cpu,cpuacct:/old\n0::/a", mount)).toEqual([
    { path: "/old", shares: 512 },
  ]);
  expect(cpuGroupsOf("", mount)).toEqual([]);
});

test("a group deals its shares out among what is busy in it, and flat inputs are left out", () => {
  const [outer, inner] = [
    { path: "/a", shares: 2048 },
    { path: "/a/b", shares: 3072 },
  ];
  const tasks = [
    { groups: [] },
    { groups: [], nice: 5, tgid: 1 },
    { groups: [], isIdle: true },
    { groups: [outer] },
    { groups: [inner, outer] },
    { groups: [inner, outer] },
  ].map((task, index) => ({ nice: 0, isIdle: false, tgid: index + 1, ...task }));
  const loads = groupLoadsOf(tasks);
  expect(tasks.map((task, index) => taskInputsOf(index + 1, task, loads))).toEqual([
    {},
    { nice: 5, weight: 335, tgid: 1 },
    { weight: 3 },
    { weight: 512 },
    { weight: 768 },
    { weight: 768 },
  ]);
});

test("a CPU's cache and core are named by their first CPUs", () => {
  const system = folderOf({
    "cpu/cpu3/cache/index0/shared_cpu_list": "3",
    "cpu/cpu3/cache/index3/shared_cpu_list": "1,3",
    "cpu/cpu3/topology/thread_siblings_list": "2-3",
    "cpu/cpu3/cpu_capacity": 446,
  });
  const facts = new Map([0, 3].map((cpu) => [cpu, inspectCpu(cpu, system)]));
  expect(queueInputsOf([0, 3], (cpu) => facts.get(cpu))).toEqual({
    queues: [{ cpu: 3, llcId: 1, coreId: 2, capacity: 446 }],
  });
  expect(queueInputsOf([0], (cpu) => facts.get(cpu))).toEqual({});
});

test("/proc gives a thread its nice value and its process", () => {
  const thread = readdirSync("/proc/self/task")
    .map(Number)
    .find((tid) => tid !== process.pid);
  expect(inspectTask(thread)).toMatchObject({ tgid: process.pid, nice: getPriority(thread) });
});

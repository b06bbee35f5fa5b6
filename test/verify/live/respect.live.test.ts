import { expect } from "vitest";
import { parseCpuList } from "../../../model/basics/cpu-list.js";
import { makeCgroup } from "./cgroups.js";
import { ALL, recordedPids, runnablePids, SHARED, scenario, swappedPids, watch } from "./scenario.js";

scenario("pinned tasks, real-time tasks and kernel threads are left alone", SHARED, async (stage) => {
  const { machine, recording } = stage;
  await stage.switchOn();
  const realtime = await machine.spawn("silent", ALL, ["pulse", 20_000, 60_000]);
  await machine.agent.call("realtime", realtime.pid);
  await machine.setRate(realtime.pid, "intensive");
  await machine.controlPmu("thread 1");
  const thread = Number((await machine.pmuStatus()).thread);
  await machine.setRate(thread, "intensive");
  const processes = await machine.spawnMixed(8, 8, ALL);
  const pinned = [processes[6], processes[7], processes[8]];
  await machine.bind(
    processes.filter((process) => !pinned.includes(process)),
    ALL,
  );
  // It was a fair task for its first moments.
  const early = (await recording.drain()).length;
  const looks = await watch(stage, pinned, 40);

  expect(swappedPids(recording.intervals).length).toBeGreaterThan(0);
  for (const { pid } of pinned) expect(swappedPids(recording.intervals)).not.toContain(pid);
  for (const { sightings } of looks) expect(sightings.map(({ cpu }) => cpu)).toEqual([6, 7, 0]);
  const pids = recordedPids(recording.intervals.slice(early));
  const given = await machine.pmuStatus();
  for (const pid of [realtime.pid, thread]) {
    expect(Number(given[`given.${pid}`])).toBeGreaterThan(0);
    expect(pids).not.toContain(pid);
  }
  await machine.controlPmu("thread 0");
});

scenario("cpusets, partitions and isolated CPUs are respected", { append: ["isolcpus=7"] }, async (stage) => {
  const { machine, recording } = stage;
  await stage.switchOn();
  await machine.set({ enabled: 0 });
  const confined = await machine.spawnMixed(2, 2, "0-1");
  const free = await machine.spawnMixed(3, 3, "2-4");
  const partitioned = await machine.spawnMixed(2, 2, "5-6");
  const isolated = await machine.spawnMixed(1, 1, "7");
  await makeCgroup(machine, "confined", { "cpuset.cpus": "0-1" }, confined);
  const partition = await makeCgroup(machine, "partition", { "cpuset.cpus": "5-6" }, partitioned);
  await partition.write("cpuset.cpus.partition", "root");
  await machine.bind([...confined, ...free, ...partitioned], "0-6");
  await machine.bind(isolated, ALL);
  await stage.switchOn();
  const looks = await watch(stage, [...confined, ...free, ...partitioned, ...isolated], 40);

  expect(swappedPids(recording.intervals).length).toBeGreaterThan(0);
  expect(recording.intervals.at(-1).cpus).toBe("0-6");
  expect((await machine.pmuStatus()).events).toBe("14");
  for (const [group, cpus] of [
    [confined, "0-1"],
    [free, "0-4"],
    [partitioned, "5-6"],
    [isolated, "7"],
  ]) {
    const inGroup = ({ pid }) => group.some((process) => process.pid === pid);
    const seen = looks.flatMap(({ sightings }) => sightings.filter(inGroup).map(({ cpu }) => cpu));
    expect(parseCpuList(cpus).cpus).toEqual(expect.arrayContaining([...new Set(seen)]));
    const allowed = recording.intervals
      .slice(-20)
      .flatMap(({ tasks }) => tasks.filter(inGroup).map((task) => task.allowed));
    expect(new Set(allowed)).toEqual(new Set(group === isolated ? [] : [cpus]));
  }
});

scenario("sleepers wake as they do without MLB", SHARED, async (stage) => {
  const { machine, recording } = stage;
  await stage.switchOn();
  await machine.set({ enabled: 0 });
  await machine.bind(await machine.spawnMixed(8, 8, ALL), ALL);
  const sleepers = [];
  while (sleepers.length < 4) sleepers.push(await machine.spawn("intensive", ALL, ["pulse", 50, 50_000]));
  const wakeups = async () => {
    const text = await machine.agent.call("read", ...sleepers.map(({ pid }) => `/proc/${pid}/status`));
    return [...text.matchAll(/^voluntary_ctxt_switches:\s*(\d+)/gm)].reduce(
      (sum, [, count]) => sum + Number(count),
      0,
    );
  };
  const rateDuring = async (work) => {
    const [count, start] = [await wakeups(), await machine.sleep(0)];
    await work();
    return (((await wakeups()) - count) * 1e9) / ((await machine.sleep(0)) - start);
  };

  const off = await rateDuring(() => machine.sleep(6000));
  await stage.switchOn();
  await recording.next(15);
  const on = await rateDuring(() => recording.next(30));
  console.log(`${stage.kernel}: ${off.toFixed(1)} wakeups a second off, ${on.toFixed(1)} on`);

  expect(swappedPids(recording.intervals).length).toBeGreaterThan(0);
  expect(on / off).toBeGreaterThan(0.75);
  for (const { pid } of sleepers) expect(swappedPids(recording.intervals)).not.toContain(pid);
  // A task that is asleep is not listed as runnable, also where it stays queued.
  const sightings = runnablePids(recording.intervals).filter((pid) =>
    sleepers.some((sleeper) => sleeper.pid === pid),
  );
  expect(sightings.length).toBeLessThan(recording.intervals.length * sleepers.length * 0.75);
});

// MLB beside the other things that hold tasks back: quotas, core scheduling and system sleep.
import { expect } from "vitest";
import { INTERVAL_MS } from "../../../model/records/params.js";
import { LIVE_INTERVAL_MS } from "../../../verify/live/gathering.js";
import { RATES } from "../../../verify/live/machine.js";
import { cpusOfIntensiveTasks } from "../../../verify/live/observations.js";
import { swapsOf } from "../../../verify/live/recording.js";
import { makeCgroup } from "./cgroups.js";
import { ALL, median, runnablePids, SHARED, scenario, swappedPids, watch } from "./scenario.js";

const pidsOf = (processes) => processes.map(({ pid }) => pid);
const spread = (looks) => median(looks.map(({ sightings }) => cpusOfIntensiveTasks(sightings).length));

/** Runs `work`, and gives the CPUs' worth of time that the processes had meanwhile. */
async function cpusUsed(machine, processes, work) {
  const sample = async () => {
    const [start, sightings, end] = [
      await machine.sleep(0),
      await machine.look(processes),
      await machine.sleep(0),
    ];
    return { ns: (start + end) / 2, ticks: sightings.reduce((sum, { cpuTime }) => sum + cpuTime, 0) };
  };
  const before = await sample();
  await work();
  const after = await sample();
  return ((after.ticks - before.ticks) * 1e7) / (after.ns - before.ns);
}

scenario(
  "a throttled cgroup is left alone, and keeps to its quota while it is moved",
  SHARED,
  async (stage) => {
    const { machine, recording } = stage;
    // This is about the glue's swap. Fair would leave tasks with another weight and CPU time where they are.
    await stage.switchOn({ variant: "repaired" });
    // Two to a CPU, or the stock balancer may give each intensive one its own, and leave no swap to make.
    const free = await machine.spawnMixed(4, 12, ALL);
    const limited = await machine.spawnMixed(4, 0, "4-7");
    // A tick overruns this quota, so the group is throttled but for a moment after a refill.
    const group = await makeCgroup(machine, "limited", { "cpu.max": "1000 1000000" }, limited);
    await recording.next(4);
    await machine.bind([...free, ...limited], ALL);
    const starved = await recording.next(12);
    expect(swappedPids(starved).length).toBeGreaterThan(0);
    const sightings = runnablePids(starved).filter((pid) => pidsOf(limited).includes(pid));
    expect(sightings.length / (starved.length * limited.length)).toBeLessThan(0.25);

    // One CPU's worth, where their weight would give nearly two. They are dealt out again, to give MLB work.
    await group.write("cpu.weight", "500");
    await group.write("cpu.max", "100000 100000");
    await machine.set({ util_tolerance_percent: 100, min_runtime_percent: 1 });
    const before = await group.cpuStat();
    const early = recording.intervals.length;
    const moved = () =>
      swappedPids(recording.intervals.slice(early)).filter((pid) => pidsOf(limited).includes(pid));
    const used = await cpusUsed(machine, limited, async () => {
      for (let round = 0; round < 3 || (round < 20 && moved().length < 2); round++) {
        await machine.deal([...limited, ...free], ALL);
        await recording.next(10);
      }
    });
    expect(moved().length).toBeGreaterThanOrEqual(2);
    expect((await group.cpuStat()).nr_throttled).toBeGreaterThan(before.nr_throttled);
    expect(used).toBeGreaterThan(0.7);
    expect(used).toBeLessThan(1.15);

    // No swap has stranded a task on a runqueue that is never woken.
    await group.write("cpu.max", "max");
    const first = await machine.look(limited);
    await recording.next(5);
    for (const [index, { cpuTime }] of (await machine.look(limited)).entries())
      expect(cpuTime).toBeGreaterThan(first[index].cpuTime);
  },
);

scenario("counters are opened again after a suspend, and steps go on", SHARED, async (stage) => {
  const { machine, recording } = stage;
  const write = (path, value) => machine.agent.call("write", path, value);
  const opened = async () => Number((await machine.pmuStatus()).opened);
  await stage.switchOn();
  const processes = await machine.spawnMixed(8, 8, ALL);
  await write("/sys/module/suspend/parameters/pm_test_delay", 0);
  await write("/sys/power/mem_sleep", "deep");

  // The first takes no CPU offline. The second does all but cut the power.
  for (const depth of ["freezer", "core"]) {
    await recording.next(2);
    const before = await opened();
    await write("/sys/power/pm_test", depth);
    await machine.agent.call("suspend");
    await recording.drain();
    const last = (await recording.next(3)).at(-1);
    expect((await opened()) - before, depth).toBeGreaterThanOrEqual(16);
    expect((await machine.pmuStatus()).events).toBe("16");
    expect(last.cpus).toBe(ALL);
    expect(last.traffic).toBeGreaterThan(0);
  }
  expect(await machine.agent.call("read", "/sys/power/suspend_stats/success")).toBe("2\n");

  await machine.deal(processes, ALL);
  await recording.next(15);
  expect(spread(await watch(stage, processes, 10))).toBeLessThanOrEqual(5);
});

scenario(
  "a swap is dropped if it would bring a core another cookie",
  { sockets: 2, threads: 2 },
  async (stage) => {
    const { machine, recording } = stage;
    // The first cookie flips a static key, which QEMU often gets wrong while the CPUs are busy.
    const sleeper = await machine.spawn("silent", ALL, ["pulse", 0, 600_000_000]);
    await machine.agent.call("cookie", sleeper.pid);
    await stage.switchOn({ variant: "repaired", util_tolerance_percent: 100, min_runtime_percent: 1 });
    const processes = await machine.spawnMixed(8, 8, ALL);
    expect(await cpusUsed(machine, processes, () => machine.sleep(1500))).toBeGreaterThan(5);
    await machine.agent.call("cookie", ...pidsOf(processes));
    const used = await cpusUsed(machine, processes, () => machine.sleep(1500));
    // With a cookie each, only one task runs on each of the four cores.
    expect(used).toBeLessThan(4.6);

    // Two of each kind, so that all run in every interval. One alone makes contention, as siblings take turns.
    const few = processes.splice(6, 4);
    await machine.kill(processes);
    for (const { pid } of few.slice(0, 2)) await machine.setTraffic(pid, RATES.intensive, 2);

    const holdSteps = async () => {
      await machine.set({ interval_ms: INTERVAL_MS.max });
      return recording.drain();
    };
    /** Each round starts with a task of each kind on each of the two CPUs. Gives the swaps that were made. */
    const swapsBetween = async (cpus) => {
      await holdSteps();
      const before = await machine.status();
      let decided = 0;
      for (let round = 0; round < 20 && decided < 3; round++) {
        await machine.deal(few, cpus);
        await machine.set({ interval_ms: LIVE_INTERVAL_MS });
        const swaps = [...(await recording.next(4)), ...(await holdSteps())].flatMap(swapsOf);
        decided += swaps.length;
        // A list with both CPUs, or with others, can leave nothing to swap. A restart empties it.
        if (swaps.length === 0) for (const enabled of [0, 1]) await machine.set({ enabled });
      }
      const after = await machine.status();
      const [made, dropped] = ["swaps_made", "swaps_dropped"].map((name) => after[name] - before[name]);
      expect(decided).toBeGreaterThanOrEqual(3);
      expect(made + dropped).toBe(decided);
      return made;
    };

    // Siblings share one runqueue lock, so a swap between them also locks in another way.
    expect(await swapsBetween("0-1"), "within a core").toBeGreaterThan(0);
    expect(await swapsBetween("0,2"), "between cores").toBe(0);
    await machine.agent.call("share-cookie", ...pidsOf(few));
    expect(await swapsBetween("0,2"), "between cores, with one cookie").toBeGreaterThan(0);
  },
);

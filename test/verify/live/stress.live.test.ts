import { expect } from "vitest";
import { PARAMETERS } from "../../../verify/live/machine.js";
import { ALL, movedSleepers, scenario } from "./scenario.js";

const online = (cpu) => `/sys/devices/system/cpu/cpu${cpu}/online`;

scenario(
  "hotplug, forks, affinity and parameters all churn at once",
  { append: ["kmemleak=on"], sockets: 2, threads: 2 },
  async (stage) => {
    const { machine, recording } = stage;
    const { agent } = machine;
    await stage.switchOn({
      interval_ms: 10,
      window: 2,
      util_tolerance_percent: 100,
      share_tolerance_percent: 100,
    });
    const processes = await machine.spawnMixed(6, 6, ALL);
    for (const kind of ["intensive", "intensive", "compute", "compute"]) {
      processes.push(await machine.spawn(kind, ALL, ["pulse", 20_000, 2000]));
    }
    // These are asleep at most steps.
    for (const kind of ["intensive", "intensive", "intensive", "compute", "compute", "compute"])
      processes.push(await machine.spawn(kind, "0-3", ["doze", 10_000, 40_000]));
    await machine.bind(processes, ALL);
    const cycle = (pause, path, ...values) => ["cycle", pause, path, ...values];
    const storms = [];
    for (const workload of [
      ["fork", 100_000],
      ["fork", 100_000],
      ["churn", 50_000, ...processes.map(({ pid }) => pid)],
      cycle(300_000, online(3), 0, 1),
      cycle(700_000, online(6), 0, 1),
      cycle(400_000, `${PARAMETERS}/enabled`, 1, 1, 1, 1, 1, 0),
      cycle(200_000, `${PARAMETERS}/window`, 1, 64, 3),
      cycle(300_000, `${PARAMETERS}/variant`, "fair", "fair", "listing", "fair", "fair", "repaired"),
    ]) {
      storms.push(await machine.spawn("silent", ALL, workload));
    }
    const states = new Set();
    await recording.next(200, async () => states.add((await machine.status()).state));
    await machine.kill(storms);

    const status = await machine.status();
    const cpuLists = new Set(recording.intervals.map(({ cpus }) => cpus));
    console.log(
      `${stage.kernel}: ${status.swaps_made} swaps made, ${status.swaps_dropped} dropped, on ${[...cpuLists].join(" ")};`,
      `${movedSleepers(recording.intervals).length} sleepers in them`,
    );
    expect(movedSleepers(recording.intervals).length).toBeGreaterThan(0);
    expect(Number(status.swaps_made)).toBeGreaterThan(0);
    const fairPlans = recording.intervals.filter(({ decision }) => decision.stop === "planned");
    expect(fairPlans.length).toBeGreaterThan(0);
    expect(cpuLists.size).toBeGreaterThan(1);
    // Hotplug never costs it a counter.
    expect(["on", "off: switched off"]).toEqual(expect.arrayContaining([...states]));

    // Offline and back between two steps, which no step gets to see.
    for (const cpu of [3, 6]) await agent.call("write", online(cpu), 1);
    // The paper's policy asks for no early step.
    await machine.set({ enabled: 0, variant: "repaired", interval_ms: 3_600_000 });
    await machine.set({ enabled: 1 });
    for (const value of [0, 1]) await agent.call("write", online(3), value);
    await machine.set({ interval_ms: 100 });
    const returned = await machine.spawn("intensive", "3");
    await recording.drain();
    const last = (await recording.next(8)).slice(-5);
    expect(last.at(-1).cpus).toBe(ALL);
    expect(
      last.flatMap(({ tasks }) => tasks).some(({ pid, traffic }) => pid === returned.pid && traffic > 0),
    ).toBe(true);
    expect((await machine.pmuStatus()).events).toBe("16");

    await machine.kill([...processes, returned]);
    await machine.set({ enabled: 0 });
    expect((await machine.pmuStatus()).events).toBe("0");
    await machine.expectNoLeak();
  },
);

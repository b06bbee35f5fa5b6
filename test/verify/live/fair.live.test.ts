import { expect } from "vitest";
import { migrationsOf } from "../../../model/records/actions.js";
import { DEFAULT_INTERVAL_MS } from "../../../model/records/params.js";
import { cpusOfIntensiveTasks, isGathered } from "../../../verify/live/observations.js";
import { makeCgroup } from "./cgroups.js";
import { ALL, median, SHARED, scenario, shareOf, watch } from "./scenario.js";

const TWO_CACHES = { sockets: 2, threads: 2 };
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

/** Each kind's part of the CPU time over some seconds, in which nothing disturbs the guest. */
async function sharesOver({ machine, recording }, processes, seconds: number) {
  await machine.deal(processes, ALL);
  const first = await machine.look(processes);
  for (let left = seconds; left > 0; left -= 5) {
    await machine.sleep(1000 * Math.min(left, 5));
    await recording.drain();
  }
  const times = (await machine.look(processes)).map(({ cpuTime }, index) => cpuTime - first[index].cpuTime);
  const intensive = sum(times.filter((_, index) => processes[index].kind === "intensive")) / sum(times);
  return [intensive, 1 - intensive];
}

const ofKind = (processes, wanted) => processes.filter(({ kind }) => kind === wanted);

/** On an uneven load one pair of windows is some 2% apart by chance, so those get more pairs. */
const LOADS = {
  "8 intensive and 4 compute tasks": { counts: [8, 4], seconds: 10, pairs: 4 },
  "6 and 7": { counts: [6, 7], seconds: 10, pairs: 4 },
  "8 at nice 0 and 8 at nice 2": {
    counts: [8, 8],
    seconds: 5,
    async prepare(machine, processes) {
      for (const process of ofKind(processes, "compute")) await machine.renice(process, 2);
    },
  },
  "two cgroups of equal weight, with 8 and 16 tasks": {
    counts: [8, 16],
    seconds: 5,
    async prepare(machine, processes) {
      for (const kind of ["intensive", "compute"])
        await makeCgroup(machine, kind, {}, ofKind(processes, kind));
    },
  },
};

for (const [name, { counts, seconds, pairs = 2, prepare }] of Object.entries(LOADS)) {
  scenario(`fair leaves each kind its CPU time: ${name}`, SHARED, async (stage) => {
    const { machine } = stage;
    await stage.switchOn();
    await machine.set({ enabled: 0 });
    const processes = await machine.spawnMixed(...counts, ALL);
    await prepare?.(machine, processes);
    const [off, on] = [[], []];
    const ratioOf = (kind) => sum(on.map((shares) => shares[kind])) / sum(off.map((shares) => shares[kind]));
    for (let pair = 0; pair < pairs; pair++) {
      await machine.set({ enabled: 0 });
      off.push(await sharesOver(stage, processes, seconds));
      await stage.switchOn({ interval_ms: 250 });
      on.push(await sharesOver(stage, processes, seconds));
    }

    const ratios = [0, 1].map(ratioOf);
    const { swaps_made, steps } = await machine.status();
    console.log(
      `${stage.kernel}, ${name}: ${ratios.map((ratio) => ratio.toFixed(3))} of off; ${swaps_made} swaps`,
    );
    expect(Number(steps)).toBeGreaterThan(2 * seconds * pairs);
    for (const ratio of ratios) expect(Math.abs(ratio - 1)).toBeLessThan(0.05);
  });
}

scenario("fair gathers an even load, without Equation 4's constants", SHARED, async (stage) => {
  await stage.switchOn();
  await stage.machine.set({ enabled: 0 });
  const processes = await stage.machine.spawnMixed(8, 8, ALL);
  await stage.switchOn({ inclination_ppm: 1, baseline_ppm: 2 ** 32 - 1, interval_ms: 250 });
  await stage.machine.bind(processes, ALL);
  await stage.recording.next(6);
  const looks = await watch(stage, processes, 12);
  expect(median(looks.map(({ sightings }) => cpusOfIntensiveTasks(sightings).length))).toBe(4);
  expect(shareOf(looks, ({ sightings, interval }) => isGathered(sightings, interval))).toBeGreaterThanOrEqual(
    0.7,
  );
});

scenario("fair spreads hungry tasks over caches and cores", TWO_CACHES, async (stage) => {
  const { machine, recording } = stage;
  await stage.switchOn();
  await machine.set({ enabled: 0 });
  const processes = [...(await machine.spawnMixed(4, 0, "0-3")), ...(await machine.spawnMixed(0, 4, "4-7"))];
  await machine.bind(processes, ALL);
  await machine.sleep(2000);
  const inFirstCache = (sightings) => ofKind(sightings, "intensive").filter(({ cpu }) => cpu < 4).length;
  expect(inFirstCache(await machine.look(processes))).toBeGreaterThan(2);

  await stage.switchOn({ interval_ms: 250 });
  await recording.next(6);
  const looks = await watch(stage, processes, 12);
  const cores = ({ sightings }) => new Set(cpusOfIntensiveTasks(sightings).map((cpu) => cpu >> 1)).size;
  expect(median(looks.map(({ sightings }) => inFirstCache(sightings)))).toBe(2);
  expect(median(looks.map(cores))).toBe(4);
});

/** Over some seconds: how many other hungry tasks ran beside one, on average, and each kind's CPU time. */
async function overlapOver(stage, processes, seconds: number) {
  const before = await stage.machine.pmuStatus();
  const shares = await sharesOver(stage, processes, seconds);
  const after = await stage.machine.pmuStatus();
  const [streams, squares] = ["streams_us", "squares_us"].map((name) => after[name] - before[name]);
  return [...shares, squares / streams - 1];
}

scenario(
  "6 hungry and 13 quiet tasks overlap less under fair, and keep their CPU time",
  SHARED,
  async (stage) => {
    const { machine } = stage;
    await stage.switchOn();
    const processes = await machine.spawnMixed(6, 13, ALL);
    const [off, on] = [[], []];
    for (let pair = 0; pair < 3; pair++) {
      await machine.set({ enabled: 0 });
      off.push(await overlapOver(stage, processes, 10));
      await stage.switchOn({ interval_ms: DEFAULT_INTERVAL_MS / 4 });
      on.push(await overlapOver(stage, processes, 10));
    }

    const meanOf = (windows, figure) => sum(windows.map((window) => window[figure])) / windows.length;
    const [hungry, quiet, overlap] = [0, 1, 2].map((figure) => meanOf(on, figure) / meanOf(off, figure));
    const { swaps_made, swaps_dropped, steps } = await machine.status();
    console.log(
      `${stage.kernel}: a hungry task ran beside ${meanOf(off, 2).toFixed(2)} others off, ${meanOf(on, 2).toFixed(2)} on;`,
      `CPU time ${hungry.toFixed(3)} and ${quiet.toFixed(3)} of off; ${steps} steps, ${swaps_made} swaps, ${swaps_dropped} dropped`,
    );
    // With 2.5 hungry tasks running on average, no placement gets below about 0.85.
    expect(overlap).toBeLessThan(0.95);
    expect(Math.min(hungry, quiet)).toBeGreaterThanOrEqual(0.95);
  },
);

scenario("hungry sleepers that start under one cache end spread", { sockets: 2 }, async (stage) => {
  const { machine, recording } = stage;
  await stage.switchOn({ interval_ms: 250 });
  const sleepers = [];
  for (const cpu of [0, 1, 2, 3])
    sleepers.push(await machine.spawn("intensive", `${cpu}`, ["doze", 140_000, 60_000]));
  const quiet = await machine.spawnMixed(0, 4, "4-7");
  const processes = [...sleepers, ...quiet];
  const partsSleepers = ({ pid, to }) => to >= 4 && sleepers.some((sleeper) => sleeper.pid === pid);
  // Every start must end spread. On a busy host the stock scheduler may get there first, which shows nothing of MLB.
  let wasMlb = false;
  for (let start = 0; !wasMlb; start++) {
    expect(start, "starts in which MLB moved no sleeper").toBeLessThan(4);
    for (const [cpu, process] of processes.entries()) await machine.bind([process], `${cpu}`);
    await recording.next(4);
    await machine.bind(processes, ALL);
    const steps = await recording.next(16);
    const looks = await watch(stage, sleepers, 12);
    expect(median(looks.map(({ sightings }) => sightings.filter(({ cpu }) => cpu < 4).length))).toBe(2);
    wasMlb = steps.flatMap(({ decision }) => decision.actions.flatMap(migrationsOf)).some(partsSleepers);
  }
});

scenario("the record tells a sleeper from a steady task", SHARED, async (stage) => {
  const { machine, recording } = stage;
  await stage.switchOn();
  const steady = await machine.spawn("intensive", "0");
  const sleeper = await machine.spawn("intensive", "1", ["pulse", 8000, 8000]);
  await recording.next(3);
  const tasks = (await recording.next(30)).flatMap((interval) => interval.tasks);
  const runnable = (process) =>
    median(tasks.filter(({ pid }) => pid === process.pid).map((task) => task.awakePercent));
  expect(runnable(steady)).toBeGreaterThan(95);
  expect(runnable(sleeper)).toBeLessThan(80);
});

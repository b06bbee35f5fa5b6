import { expect } from "vitest";
import { migrationsOf } from "../../../model/records/actions.js";
import { cpusOfIntensiveTasks, isGathered } from "../../../verify/live/observations.js";
import { ALL, median, ofKind, SHARED, scenario, shareOf, watch } from "./scenario.js";

const TWO_CACHES = { sockets: 2, threads: 2 };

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

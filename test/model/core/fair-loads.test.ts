// Ordinary loads on machines with several caches. The rates are invented.
import { expect, it } from "vitest";
import { fair, perCache, SECOND, step, times } from "./layouts.js";

const threadsFrom =
  (first: number) =>
  ({ pid }) =>
    pid >= first ? { tgid: first } : {};

it("sends no stream into the cache of a job that is awake, asleep or not listed at all", () => {
  const awake = `${times(4, "L")} ${times(4, "-")} ${times(8, "L")}`;
  const unlisted = `${times(4, "L")} ${times(12, "-")}`;
  const traffic = 12 * 4000 * 100_000;
  const counted = (cpu) => (cpu >= 8 ? { traffic: traffic / 12, busyNs: 4 * SECOND } : {});
  const asleep = (task) => (task.pid > 4 ? { tgid: 5, asleep: true, awakePercent: 97 } : {});
  expect(step(awake, { cache: 8, each: threadsFrom(5) }).actions).toEqual([]);
  expect(step(awake, { cache: 8, each: asleep }).actions).toEqual([]);
  expect(step(unlisted, { cache: 8, traffic, queue: counted }).actions).toEqual([]);
  expect(step(unlisted, { cache: 8, traffic }).actions).toEqual([]);
  expect(perCache(step(unlisted, { cache: 8 }).after, 8, "L")).toEqual([2, 2]);
});

it.each([
  ["q", "with a CPU for each task"],
  ["qq", "though one pinned task waits"],
])("spreads one cgroup's streams among another's quiet tasks (%s), %s", (last) => {
  const each = ({ pid, comm }) =>
    pid === 97 ? { weight: 2, allowed: "95" } : { weight: comm === "L" ? 64 : 12 };
  const { after } = step(`${times(16, "L")} ${times(79, "q")} ${last}`, { cache: 8, each });
  expect(perCache(after, 8, "L").toSorted()).toEqual([...Array(8).fill(1), ...Array(4).fill(2)]);
});

it("has quiet processes make room for streams", () => {
  const each = ({ comm, cpu }) => (comm === "q" ? { tgid: cpu - (cpu % 8) + 1 } : {});
  expect(perCache(step(`${times(8, "L")} ${times(24, "q")}`, { cache: 8, each }).after, 8, "L")).toEqual([
    2, 2, 2, 2,
  ]);
});

it("lets the stock balancer even out seven threads and one", () => {
  const { marks, actions } = step(`${times(7, "X")} - X ${times(7, "-")}`, {
    cache: 8,
    each: threadsFrom(1),
  });
  const move = { fromIntensive: true, toIntensive: false, fromTasks: 1, toTasks: 0, toLlcId: 8 };
  expect(actions).toEqual([]);
  expect(marks.map((mark) => fair().vetoes({ ...move, mark }))).toEqual(Array(8).fill(false));
});

it("spreads streams that slept for a moment just before the step", () => {
  const each = ({ comm }) => (comm === "L" ? { runnablePercent: 86, runtimeNs: 3.992 * SECOND } : {});
  expect(perCache(step(`${times(8, "L")} ${times(24, "q")}`, { cache: 8, each }).after, 8, "L")).toEqual([
    2, 2, 2, 2,
  ]);
});

it("spreads a crowd of slowed streams, and keeps them from one fast one", () => {
  const speed = ({ comm }) => (comm === "S" ? 4.1 : 1);
  const { after } = step(`${times(16, "G")} S ${times(47, "q")}`, { cache: 16, core: 2, speed });
  const counts = perCache(after, 16, "G");
  expect(Math.max(...counts)).toBeLessThanOrEqual(6);
  expect(counts[1]).toBeLessThanOrEqual(1);
});

it("does not split six threads on the strength of their traffic alone", () => {
  expect(step(`${times(6, "L")} ${times(6, "-")}`, { cache: 6, each: threadsFrom(1) }).actions).toEqual([]);
});

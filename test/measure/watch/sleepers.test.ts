import { expect, test } from "vitest";
import { Sleepers } from "../../../measure/watch/sleepers.js";

const MS = 1e6;
const threadOf = (tid) => ({ tid, hasEnded: false });
const active = (thread, more = {}) => ({
  thread,
  cpu: 0,
  isRunnable: false,
  runtimeNs: 50 * MS,
  runnablePercent: 20,
  ...more,
});

test("a sleeper is listed with its counts, then with none for a second, and not once it has ended", () => {
  const [sleepers, thread, brief] = [new Sleepers(), threadOf(1), threadOf(2)];
  const first = [active(thread), active(brief, { cpu: 1 })];
  expect(sleepers.beside(first, 250 * MS, 250 * MS)).toEqual(expect.arrayContaining(first));
  brief.hasEnded = true;
  expect(sleepers.beside([], 1250 * MS, 1000 * MS)).toEqual([
    active(thread, { runtimeNs: 0, runnablePercent: 0 }),
  ]);
  expect(sleepers.beside([], 1251 * MS, MS)).toEqual([]);
});

test("one that only stirred is listed only if it ran before, however long it waited", () => {
  const [sleepers, thread] = [new Sleepers(), threadOf(1)];
  const stirred = { runtimeNs: MS / 10, cpu: 1 };
  expect(
    sleepers.beside([active(thread, { isRunnable: true }), active(threadOf(2), stirred)], 0, 250 * MS),
  ).toEqual([]);
  expect(sleepers.beside([active(thread, stirred)], 250 * MS, 250 * MS)).toEqual([active(thread, stirred)]);
});

test("the latest get the room that a CPU's runnable threads leave", () => {
  const sleepers = new Sleepers();
  const some = (from, count, more) =>
    Array.from({ length: count }, (_, index) => active(threadOf(from + index), more));
  sleepers.beside(some(1, 10), 0, 250 * MS);
  const listed = sleepers.beside(
    [...some(100, 62, { isRunnable: true }), ...some(200, 2)],
    250 * MS,
    250 * MS,
  );
  expect(listed.map(({ thread }) => thread.tid).sort()).toEqual([200, 201]);
});

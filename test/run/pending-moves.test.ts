import { expect, test } from "vitest";
import { MAX_PID } from "../../model/schema/catalogue.js";
import { ASLEEP, carryOut, ENDED, THERE_ALREADY } from "../../run/carry-out.js";
import { PendingMoves } from "../../run/pending-moves.js";

const task = (pid, cpu, more = {}) => ({ pid, cpu, runtimeNs: 1e8, traffic: 0, ...more });
const SLEEPER = { asleep: true, awakePercent: 30 };
const [awake, asleep] = [true, false].map((isRunnable) => (cpu) => ({ isRunnable, cpu }));
const MOVE = { op: "move", pid: 1, from: 0, to: 1 };
const SWAP = { op: "swap", pid: 1, from: 0, to: 1, withPid: 2 };

/** The helper gives these answers in turn, and then makes every move. A look takes the positions of pids 1 and up. */
function pendingOf(tasks, actions, answers = []) {
  const moves = new PendingMoves({ tasks }, actions);
  const requests = [];
  const helper = {
    ask: async (lines) => lines.map((line) => requests.push(line) && (answers.shift() ?? "0")),
  };
  const threads = new Map([1, 2].map((pid) => [pid, {}]));
  const look = (...positions) =>
    moves.advance(
      (pid) => positions[pid - 1],
      (ready) => carryOut(helper, ready, threads),
    );
  return { moves, requests, look };
}

test("a sleeper is moved when it is next seen awake, and only once", async () => {
  const { moves, requests, look } = pendingOf([task(1, 0, SLEEPER)], [MOVE]);
  expect([await look(asleep(0)), moves.awaited]).toEqual([[], [[1, 1]]]);
  expect(await look(awake(0))).toEqual([{ action: MOVE }]);
  expect([await look(awake(0)), moves.awaited, moves.expire(), requests]).toEqual([[], [], [], ["1 0 1"]]);
});

test("a swap waits for both, and begins with the one that is likelier to fall asleep", async () => {
  const { requests, look } = pendingOf([task(1, 0), task(2, 1, SLEEPER)], [SWAP]);
  expect(await look(awake(0), asleep(1))).toEqual([]);
  expect(await look(awake(0), awake(1))).toEqual([
    { action: { op: "swap", pid: 2, from: 1, to: 0, withPid: 1 } },
  ]);
  expect(requests).toEqual(["2 1 0 1"]);
});

test("half a swap counts as one move, and the other half is still owed", async () => {
  const { moves, look } = pendingOf([task(1, 0), task(2, 1)], [SWAP], ["1"]);
  expect(await look(awake(0), awake(1))).toEqual([{ action: MOVE }]);
  expect(moves.expire()).toEqual([{ action: { op: "move", pid: 2, from: 1, to: 0 }, obstacle: ASLEEP }]);
});

test("a thread that is always asleep again by then is given up, and does not count as moved", async () => {
  const { moves, requests, look } = pendingOf([task(1, 0, SLEEPER)], [MOVE], Array(20).fill("-11"));
  for (let round = 0; round < 20; round++) expect(await look(awake(0))).toEqual([]);
  expect([requests.length, moves.awaited, moves.expire()]).toEqual([
    6,
    [],
    [{ action: MOVE, obstacle: ASLEEP }],
  ]);
});

test("what the kernel has done meanwhile is not mlb's move", async () => {
  const tasks = [task(1, 0), task(2, 1)];
  expect(await pendingOf(tasks, [SWAP]).look(awake(1), awake(0))).toEqual([
    { action: SWAP, obstacle: THERE_ALREADY },
  ]);
  expect(await pendingOf(tasks, [SWAP]).look(awake(0), awake(0))).toEqual([{ action: MOVE }]);
  expect(await pendingOf(tasks, [SWAP]).look(awake(0))).toEqual([{ action: SWAP, obstacle: ENDED }]);
});

test.each([
  ["a sleeper that has woken", [task(2, 1, SLEEPER)], awake(1), "the CPU was no longer idle"],
  ["a thread that has arrived", [task(2, 0)], awake(1), "the CPU was no longer idle"],
  ["a sleeper that sleeps on", [task(2, 1, SLEEPER)], asleep(1), undefined],
  ["a thread that the model saw", [task(2, 1)], awake(1), undefined],
  ["a thread, beside other load that the model saw", [task(2, 0), task(MAX_PID - 1, 1)], awake(1), undefined],
])("a move to a CPU with %s", async (_name, tasks, position, obstacle) => {
  const { look } = pendingOf([task(1, 0), ...tasks], [MOVE]);
  expect(await look(awake(0), position)).toEqual([{ action: MOVE, obstacle }]);
});

test("a stranger is neither moved nor waited for", async () => {
  const { moves, requests, look } = pendingOf([], [{ ...MOVE, pid: 3 }]);
  expect(await look()).toMatchObject([{ obstacle: "the task is not one of the command's" }]);
  expect([moves.awaited, requests]).toEqual([[], []]);
});

import { describe, expect, it } from "vitest";
import { perCache, play, times } from "./layouts.js";

const acting = (steps) => steps.filter(({ actions }) => actions.length > 0);
const reasonsIn = (steps) => steps.flatMap(({ outcome }) => outcome.account.reasons);

describe("the next step", () => {
  it("is asked for soon after a move, and ever later while all is well", () => {
    const waits = play("Lq Lq", 20).map(({ nextStepMs }) => nextStepMs);
    expect(waits.slice(0, 4)).toEqual([100, 125, 156, 195]);
    expect(waits.at(-1)).toBeGreaterThan(4000);
  });

  it("is not brought forward on a machine that is idle, quiet or well placed", () => {
    expect(["- -", "qq qq"].map((layout) => play(layout, 1)[0].nextStepMs)).toEqual([undefined, undefined]);
    expect(play("LL qq", 5).map(({ seconds }) => seconds)).toEqual([4, 8, 12, 16, 20]);
  });
});

describe("a move that the kernel undoes", () => {
  it("is given up, for longer each time", () => {
    const steps = play("S S - -", 400, { cache: 2, kernel: (_, before) => before });
    const within = (from, to) =>
      acting(steps.filter(({ seconds }) => seconds >= from && seconds < to)).length;
    expect([within(0, 5), within(100, 200)]).toEqual([6, 2]);
    expect(steps[8].outcome.account.reasonsToStay.get(1)).toBe("undone");
  });

  it("is made again, if it had lasted", () => {
    const kernel = (placed, _, index) =>
      index % 6 === 5 ? placed.map((task) => ({ ...task, cpu: task.pid - 1 })) : placed;
    expect(acting(play("S S - -", 60, { cache: 2, kernel }))).toHaveLength(10);
  });
});

describe("the ledger", () => {
  // A third task joins the gathered CPU, and would have joined the seat that was made for a quiet task.
  const crowd = (placed, _, index) =>
    index === 0 ? placed.map((task) => (task.pid === 5 ? { ...task, cpu: 1 } : task)) : placed;
  const options = { kernel: crowd, each: ({ pid }) => (pid > 4 ? { allowed: "1-2" } : {}) };

  it("repays the tasks that a swap turned out to cost CPU time", () => {
    const repaid = play("Lq Lq qq", 12, options).find((each) => reasonsIn([each]).includes("repay"));
    expect(repaid.actions[0]).toMatchObject({ op: "swap", from: 1 });
    expect(repaid.interval.tasks.find(({ pid }) => pid === repaid.actions[0].pid).comm).toBe("L");
  });

  it("leaves the stock scheduler's own unequal shares alone", () => {
    expect(acting(play("LLL qq", 30))).toEqual([]);
  });
});

describe("a trial of threads", () => {
  const threads = { cache: 4, each: ({ comm }) => (comm === "q" ? {} : { tgid: 1 }) };
  const isSplit = (tasks) =>
    new Set(tasks.filter(({ comm }) => comm !== "q").map(({ cpu }) => cpu >> 2)).size > 1;
  const whenSplit = (factor) => ({
    ...threads,
    speed: ({ comm }, tasks) => (comm !== "q" && isSplit(tasks) ? factor : 1),
  });
  const ending = (layout, options, params = {}) =>
    perCache(play(layout, 14, options, params).at(-1).after, 4, layout[0]);
  const TOGETHER = `${times(4, "S")} ${times(4, "q")}`;

  it("parts them for good only if that made them faster", () => {
    expect([1.2, 1, 0.8].map((factor) => ending(TOGETHER, whenSplit(factor)))).toEqual([
      [2, 2],
      [4, 0],
      [4, 0],
    ]);
  });

  it("never parts them under a calm link", () => {
    expect(acting(play(TOGETHER, 40, whenSplit(1.2), { busyLlcTraffic: 600_000 }))).toEqual([]);
  });

  it("unites them for good only if that made them faster", () => {
    expect([0.8, 1, 1.2].map((factor) => ending("S S q q S S q q", whenSplit(factor)))).toEqual([
      [4, 0],
      [2, 2],
      [2, 2],
    ]);
  });

  it("unites those whose traffic was all between the caches", () => {
    const speed = ({ comm }, tasks) =>
      comm === "X" && !isSplit(tasks.filter((task) => task.comm === "X")) ? 0.1 : 1;
    const each = ({ comm, cpu }) => (comm === "X" ? { tgid: 1 } : comm === "S" ? { allowed: `${cpu}` } : {});
    expect(ending("X X q q X X q S", { cache: 4, each, speed })).toEqual([4, 0]);
  });

  it("costs threads that share data under 1% of their time apart", () => {
    const steps = play(TOGETHER, 200, whenSplit(0.8));
    const apart = steps
      .filter(({ interval }) => isSplit(interval.tasks))
      .reduce((sum, { interval }) => sum + interval.durationNs / 1e9, 0);
    expect(apart).toBeGreaterThan(0);
    expect(apart / steps.at(-1).seconds).toBeLessThan(0.01);
  });

  it("has the veto keep them together, and others out, only once it has united them", () => {
    const marks = play("S S - - S - q -", 14, whenSplit(0.8)).map((each) => [...new Set(each.marks)]);
    expect([marks[0], marks.at(-1)]).toEqual([["unmarked"], ["united"]]);
  });
});

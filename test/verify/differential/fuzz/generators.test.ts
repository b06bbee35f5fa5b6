import { expect, test } from "vitest";
import { shippedCore } from "../../../../model/balancer/shipped-core.js";
import { groupBy } from "../../../../model/basics/group-by.js";
import { sum } from "../../../../model/basics/statistics.js";
import { KeptState } from "../../../../model/records/kept-state.js";
import { checkParams } from "../../../../model/records/params.js";
import { checkStates } from "../../../../model/records/states.js";
import { checkInterval } from "../../../../model/records/validation.js";
import { exhaustiveSource } from "../../../../verify/differential/fuzz/exhaustive.js";
import { fuzzSource } from "../../../../verify/differential/fuzz/source.js";
import { caseOf, headerOf, traceIntervalOf } from "../../../../verify/differential/shrink/case.js";
import { kitFor } from "../../../../verify/differential/trials/trial.js";

/** What `look` makes of each trial before the model runs it. */
function survey(source, look) {
  const seen = [];
  for (const group of source.trials()) {
    for (const trial of group) {
      seen.push(look(trial));
      shippedCore.balance(trial.params, trial.state, trial.interval, trial.decision);
    }
  }
  return seen;
}

const digest = ({ origin, params, state, interval }) =>
  JSON.stringify([
    origin,
    params,
    state,
    interval.bufferFull,
    interval.queues.map(({ tasks }) => tasks.length),
  ]);

test("a seed fixes the campaign, and its shards are the campaign", () => {
  const fuzz = { intervals: 450, seed: 5 };
  const whole = survey(fuzzSource(fuzz), digest);
  expect(whole).toHaveLength(450);
  expect(
    [1, 2, 3].flatMap((index) => survey(fuzzSource(fuzz, { shard: { index, count: 3 } }), digest)),
  ).toEqual(whole);
  for (const seed of [6, 2 ** 32 + 5])
    expect(survey(fuzzSource({ intervals: 1, seed }), digest)[0]).not.toBe(whole[0]);
});

test("each fuzzed interval is a valid trace that reads back as itself", () => {
  const { schema, trial: trialOf } = kitFor();
  survey(fuzzSource({ intervals: 1000, seed: 2 }), (trial) => {
    const example = caseOf([trial], schema);
    const [stored] = checkStates(headerOf(example).state ?? [], checkParams(example.params), schema);
    const kept = new KeptState(schema, stored);
    const interval = kept.advance(checkInterval(traceIntervalOf(example.intervals[0]), schema));
    trialOf(trial.params, kept.state, interval, trial.origin);
    expect(JSON.stringify([kept.state, interval])).toBe(JSON.stringify([trial.state, trial.interval]));
  });
});

test("runs are closed loops: the next interval finds most swapped tasks where they were sent", () => {
  const trials = survey(fuzzSource({ intervals: 2000, seed: 3 }), (trial) => trial);
  const runs = groupBy(trials, ({ origin }) => origin.run);
  const arrivals = trials.slice(1).flatMap((next, index) => {
    const { origin, params, decision } = trials[index];
    if (origin.run !== next.origin.run || origin.domain !== next.origin.domain) return [];
    const tasks = next.interval.queues.flatMap((queue) => queue.tasks);
    const swaps = decision.actions.filter(({ op }) => op === "swap");
    // Lifelike runs, which are fair's long ones, undo moves on purpose.
    const mayUndo = params.variant === "fair" && runs.get(origin.run).length > 4;
    return swaps.map(({ pid, cpu }) => ({
      mayUndo,
      arrived: tasks.some((task) => task.pid === pid && task.cpu === cpu),
    }));
  });
  for (const [undoes, least] of [
    [false, 0.8],
    [true, 0.4],
  ]) {
    const these = arrivals.filter(({ mayUndo }) => mayUndo === undoes);
    expect(these.length).toBeGreaterThan(100);
    expect(these.filter(({ arrived }) => arrived).length / these.length).toBeGreaterThan(least);
  }
  expect(new Set(trials.map(({ origin }) => origin.domain)).size).toBeGreaterThan(4);
});

test("the exhaustive states are distinct, and end with five tasks of the highest intensity", () => {
  // (1 + 9 + … + 9^5) placements, times 152 situations: 16 lists and 4 predictions for each of
  // the paper's variants, and 12 topologies with and without contention for fair.
  const count = 66430;
  const inputs = ({ params, state, interval }) => JSON.stringify([params.variant, state, interval]);
  const states = [1, 2, 11, count].flatMap((index) => survey(exhaustiveSource({ index, count }), inputs));
  expect(new Set(states).size).toBe(4 * 152);
  const last = survey(exhaustiveSource({ index: count, count }), (trial) => trial).at(-1);
  expect(last.origin.position).toBe(10_097_360);
  expect(last.interval.queues[2].tasks.map(({ intensity }) => intensity)).toEqual(Array(5).fill(3000));
  expect(last.params.variant).toBe("fair");
});

test("the exhaustive states make fair swap, move, and stop for want of contention or of traffic", () => {
  const source = exhaustiveSource({ index: 1, count: 400 }, kitFor(), { variant: "fair" });
  const decisions = survey(source, ({ decision }) => decision);
  expect(new Set(decisions.flatMap(({ actions }) => actions.map(({ op }) => op)))).toEqual(
    new Set(["swap", "move"]),
  );
  expect(new Set(decisions.map(({ stop }) => stop))).toEqual(
    new Set(["too-little-traffic", "no-contention", "nothing-to-gain", "planned"]),
  );
});

test("fair and the paper's variants each get a good part of a campaign, and fair's steps often act", () => {
  const trials = survey(fuzzSource({ intervals: 2000, seed: 4 }), (trial) => trial);
  const fair = trials.filter(({ params }) => params.variant === "fair");
  expect(fair.length / trials.length).toBeGreaterThan(0.35);
  expect(fair.length / trials.length).toBeLessThan(0.65);
  // A long run has settled by the time that it is compared.
  const short = fair.filter(({ origin }) => origin.history === undefined);
  expect(short.filter(({ decision }) => decision.actions.length > 0).length / short.length).toBeGreaterThan(
    0.2,
  );
});

test("some runs are lifelike: many short steps, with sleepers and threads, and counts that add up", () => {
  const trials = survey(
    fuzzSource({ intervals: 2900, seed: 4 }, { params: { variant: "fair" } }),
    (trial) => trial,
  );
  const addsUp = ({ durationNs, queues }) =>
    queues.every(
      ({ tasks, busyNs, traffic }) =>
        busyNs <= durationNs && traffic >= sum(tasks.map((task) => task.traffic)),
    );
  const runs = [...groupBy(trials, ({ origin }) => origin.run).values()]
    .map((run) => run.map(({ interval }) => interval))
    .filter(
      (run) =>
        run.length >= 15 &&
        run.every((each) => addsUp(each) && each.durationNs > 7e7 && each.durationNs < 5e9),
    );
  const isApart = ({ queues }) => {
    const threads = queues.flatMap(({ tasks, llcId }) => tasks.map(({ tgid }) => ({ tgid, llcId })));
    return threads.some((one) =>
      threads.some((other) => one.tgid === other.tgid && one.llcId !== other.llcId),
    );
  };
  expect(runs.filter((run) => run.every(({ durationNs }) => durationNs < 1.3e8)).length).toBeGreaterThan(2);
  expect(runs.some((run) => run.every(isApart))).toBe(true);
  expect(
    runs.flat().some(({ queues }) => queues.some(({ tasks }) => tasks.some(({ asleep }) => asleep))),
  ).toBe(true);
});

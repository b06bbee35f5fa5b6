import { expect, test } from "vitest";
import { Random } from "../../../model/simulator/random.js";
import { compareTimes, drawOrder, verdictOf } from "../../../run/trial/analysis.js";

const TRIALS = 4000;

const normal = (random) => Math.sqrt(2 * random.exponential(1)) * Math.cos(2 * Math.PI * random.next());

/** Each gives the factor on a run's time, from its place in the trial. */
const NOISES = {
  steady: (random) => Math.exp(0.05 * normal(random)),
  skewed: (random) => 1 + random.exponential(0.1),
  "with outliers": (random) => Math.exp(0.02 * normal(random)) * (random.next() < 0.05 ? 2 : 1),
  drifting: (random, run) => Math.exp(0.02 * normal(random) + 0.01 * run),
  "faster in second place": (random, run) => Math.exp(0.02 * normal(random)) * (run % 2 ? 0.9 : 1),
};

function simulate(rounds, effect, noise) {
  return Array.from({ length: TRIALS }, (_, seed) => {
    const random = new Random(seed, 1);
    const pairs = drawOrder(rounds, seed).map((first, round) => {
      const [one, other] = [noise(random, 2 * round), noise(random, 2 * round + 1)];
      return first === "off"
        ? { off: one, on: other * (1 + effect) }
        : { on: one * (1 + effect), off: other };
    });
    return compareTimes(pairs);
  });
}

const shareOf = (times, holds) => times.filter(holds).length / times.length;

test("the interval is Student's on the log ratios", () => {
  // The logarithms are 0.1, 0.2 and 0.3: a mean of 0.2, give or take 4.303 × 0.1 / √3.
  const time = compareTimes([1, 2, 4].map((off, index) => ({ off, on: off * Math.exp(0.1 * (index + 1)) })));
  expect(time.offSeconds).toBeCloseTo(2, 9);
  expect(time.onSeconds).toBeCloseTo(2.44281, 5);
  expect(time.change).toBeCloseTo(0.2214, 4);
  expect(time.low).toBeCloseTo(-0.0473, 4);
  expect(time.high).toBeCloseTo(0.5659, 4);
});

test("a verdict needs an interval that excludes 0", () => {
  const ends = [
    [-0.2, -0.001],
    [-0.2, 0],
    [0, 0],
    [-0.001, 0.2],
    [0.001, 0.2],
  ];
  expect(ends.map(([low, high]) => verdictOf({ low, high }))).toEqual([
    "better",
    "unclear",
    "unclear",
    "unclear",
    "worse",
  ]);
});

test.each([2, 5, 10, 30])("with %i rounds, the interval covers a true effect 95 times in 100", (rounds) => {
  const covered = shareOf(
    simulate(rounds, -0.1, NOISES.steady),
    ({ low, high }) => low < -0.1 && -0.1 < high,
  );
  expect(Math.abs(covered - 0.95)).toBeLessThan(0.01);
});

test.each(Object.keys(NOISES))("times that are %s get a false verdict in at most 6 trials of 100", (name) => {
  expect(shareOf(simulate(10, 0, NOISES[name]), (time) => verdictOf(time) !== "unclear")).toBeLessThan(0.06);
});

test("ten rounds find an effect of twice the noise, and never with the wrong sign", () => {
  const verdicts = simulate(10, -0.1, NOISES.steady).map(verdictOf);
  expect(shareOf(verdicts, (verdict) => verdict === "better")).toBeGreaterThan(0.97);
  expect(verdicts).not.toContain("worse");
});

test.each([2, 5, 10])("of %i rounds each side leads half, and any round as often", (rounds) => {
  const orders = Array.from({ length: TRIALS }, (_, seed) => drawOrder(rounds, seed));
  const leads = orders.map((order) => order.filter((side) => side === "on").length);
  expect(leads.filter((count) => Math.abs(2 * count - rounds) > 1)).toEqual([]);
  for (let round = 0; round < rounds; round++)
    expect(Math.abs(shareOf(orders, (order) => order[round] === "on") - 0.5)).toBeLessThan(0.03);
  expect(drawOrder(rounds, 7)).toEqual(orders[7]);
});

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { calibrate } from "../../../model/contention/calibration.js";
import { sensitivity } from "../../../model/contention/equations.js";
import { PLATFORMS } from "../../../model/contention/platforms.js";

/** Normal noise from a seed. */
function noiseFrom(seed: number) {
  let state = seed;
  const uniform = () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

const pointsOf = (...levels: number[]) => levels.map((level, copies) => ({ copies, level }));

describe.each([
  ["i7-2600", 4],
  ["e5-2690", 8],
])("the constants of the %s", (name, cores) => {
  const constants = PLATFORMS.find((platform) => platform.name === name).constants;
  const curve = (copies: number) => (constants.inclinationPpm * copies ** 2 + constants.baselinePpm) / 1e6;

  test("come back exactly from exact points", () => {
    expect(calibrate(pointsOf(...[0, 1, 2, 3, 4].map(curve)))).toMatchObject({
      constants,
      warning: undefined,
    });
  });

  test.each([
    ["2% of the level", (level: number, noise: number) => level * (1 + 0.02 * noise)],
    ["0.005 at any level", (level: number, noise: number) => level + 0.005 * noise],
  ])(
    "come back within a twentieth, from three synthetic points for each n with noise of %s",
    (_name, disturb) => {
      fc.assert(
        fc.property(fc.noBias(fc.integer({ min: 1e6, max: 2e9 })), (seed) => {
          const noise = noiseFrom(seed);
          const points = Array.from({ length: 3 * (cores + 1) }, (_, index) => {
            const copies = index % (cores + 1);
            return { copies, level: disturb(curve(copies), noise()) };
          });
          const found = calibrate(points).constants;
          expect(Math.abs(found.inclinationPpm / constants.inclinationPpm - 1)).toBeLessThan(0.05);
          expect(Math.abs(found.baselinePpm / constants.baselinePpm - 1)).toBeLessThan(0.05);
        }),
        { numRuns: 200 },
      );
    },
  );
});

test.each([
  [pointsOf(1, 2), /at least 3 different/],
  [[...pointsOf(1, 2), ...pointsOf(1, 2)], /at least 3 different/],
  [pointsOf(2, 2, 2, 2), /does not rise/],
  [pointsOf(0, 0, 0, 0), /does not rise/],
  [pointsOf(9, 7, 4, 1), /does not rise/],
  [pointsOf(1, 3, 0.5, 2.5, 2), /noise/],
  [pointsOf(1, 3, 5), /noise/],
  [pointsOf(0, 5, 8, 9, 9.5, 10, 10.4, 11, 11.5, 12, 12.5), /do not follow/],
  [pointsOf(0, 5000, 20_000), /above 4294/],
])("%j is refused", (points, reason) => {
  const { constants, refusal } = calibrate(points);
  expect(constants).toBeUndefined();
  expect(refusal).toMatch(reason);
});

test("a baseline below 0 becomes 0, and the residuals say so", () => {
  const { constants, fit } = calibrate(pointsOf(0, 0.9, 3.9, 8.9, 15.9));
  expect(constants.baselinePpm).toBe(0);
  expect(fit.points[1].residual).toBeCloseTo(0.9 - fit.inclination);
});

test("points on a straight line get a warning", () => {
  expect(calibrate(pointsOf(0, 1, 2, 3, 4, 5, 6)).warning).toMatch(/straight line/);
});

test("sensitivity is the hit ratio times the stall ratio", () => {
  expect(sensitivity({ llcMisses: 1, llcReferences: 4, stallCycles: 1, cycles: 2 })).toBe(0.375);
  expect(sensitivity({ llcMisses: 0, llcReferences: 0, stallCycles: 1, cycles: 2 })).toBe(0);
});

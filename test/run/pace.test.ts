import { expect, test } from "vitest";
import { lookWaitMs, stepWaitMs } from "../../run/pace.js";

const FEW = { threads: 4, runnable: 4 };
const MANY = { threads: 200, runnable: 100 };

test.each([
  [[], FEW, undefined, 250],
  [[100], FEW, undefined, 250],
  [[8000], FEW, undefined, 250],
  [[100], MANY, undefined, 900],
  [[], FEW, 4000, 4000],
  [[8000], FEW, 4000, 4000],
  [[2000, 0, 500], FEW, 4000, 500],
  [[100], FEW, 4000, 250],
  [[100], MANY, 4000, 900],
  [[10], MANY, 50, 50],
])(
  "requests of %j ms among %j, with an interval of %s, give a wait of %d",
  (asked, crowd, intervalMs, waitMs) => {
    expect(
      stepWaitMs(
        asked.map((nextStepMs) => ({ nextStepMs })),
        crowd,
        intervalMs,
      ),
    ).toBe(waitMs);
  },
);

test("it looks more often only while a move waits, and less often at many threads", () => {
  expect([lookWaitMs(4, 0), lookWaitMs(4, 1), lookWaitMs(100, 0), lookWaitMs(100, 5)]).toEqual([
    40, 10, 200, 210,
  ]);
});

import { expect, test } from "vitest";
import { problemsIn } from "../../../verify/live/verdict.js";

const GOOD = {
  swapsSeen: 4,
  intensiveCpusBefore: [0, 1, 2, 3],
  intensiveCpusAfter: [0, 1],
  gatheredShare: 1,
  trafficError: 0.05,
};

test.each([
  [{}, true, []],
  [{ swapsSeen: 1 }, true, ["decided on 4 swaps, and /proc showed 1"]],
  [{ gatheredShare: 0.4 }, true, ["not gathered"]],
  [{ intensiveCpusAfter: [0, 1, 2, 3] }, true, ["they ended on 4 CPUs"]],
  [{ gatheredShare: 0 }, false, []],
  [{ trafficError: 0.051 }, false, ["5.1% off"]],
])("the verdict on %j", (change, mustGather, problems) => {
  expect(problemsIn({ ...GOOD, ...change }, 4, mustGather)).toEqual(
    problems.map((text) => expect.stringContaining(text)),
  );
});

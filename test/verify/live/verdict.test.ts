import { expect, test } from "vitest";
import { problemsIn } from "../../../verify/live/verdict.js";

const GOOD = {
  swapsSeen: 4,
  intensiveCpusBefore: [0, 1, 2, 3],
  intensiveCpusAfter: [0, 1],
  gatheredShare: 1,
  trafficError: 0.05,
};

const EXPECTED = { swaps: 4, moves: 0, mustGather: true, isRestless: false };
const changed = (recorded) => ({ changedParams: [{ name: "bias", from: "1", to: "2", recorded }] });

test.each([
  [{}, {}, []],
  [{ swapsSeen: 1 }, {}, ["decided on 4 swaps, and /proc showed 1"]],
  [{ gatheredShare: 0.4 }, {}, ["not gathered"]],
  [{ intensiveCpusAfter: [0, 1, 2] }, {}, ["they ended on 3 CPUs"]],
  [{ gatheredShare: 0 }, { mustGather: false }, []],
  [{ trafficError: 0.051 }, { mustGather: false }, ["5.1% off"]],
  [{ movesSeen: 1 }, { moves: 10, isRestless: true }, []],
  [{ movesSeen: 0 }, { moves: 4, isRestless: true }, []],
  [{ movesSeen: 0 }, { moves: 5, isRestless: true }, ["decided on 5 one-way moves, and /proc showed 0"]],
  [changed("2"), {}, []],
  [changed("1"), {}, ["bias was set to 2, and the record then had 1"]],
  [{ wrongInputs: ["CPU 1 has llcId 3"] }, {}, ["CPU 1 has llcId 3"]],
])("the verdict on %j, given %j", (change, expectation, problems) => {
  expect(problemsIn({ ...GOOD, ...change }, { ...EXPECTED, ...expectation })).toEqual(
    problems.map((text) => expect.stringContaining(text)),
  );
});

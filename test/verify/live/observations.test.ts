import { expect, test } from "vitest";
import { actionsSeen } from "../../../verify/live/observations.js";

const FIRST = { op: "swap", pid: 1, from: 0, withPid: 2, to: 1 };
const SECOND = { op: "swap", pid: 1, from: 1, withPid: 3, to: 2 };
const on = (...cpus) => cpus.map((cpu, index) => ({ pid: index + 1, cpu }));

test.each([
  ["both were made", on(2, 0, 1), [FIRST, SECOND]],
  ["the first was undone for its partner", on(2, 1, 1), [SECOND]],
  ["neither was made", on(0, 1, 2), []],
])("of two swaps of one task between looks, where %s", (_, sightings, seen) => {
  expect(actionsSeen([FIRST, SECOND], sightings)).toEqual(seen);
});

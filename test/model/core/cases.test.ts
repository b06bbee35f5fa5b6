import { expect, test } from "vitest";
import { replayTrace } from "../../../formats/trace/replay.js";
import { ALGORITHM_CASES } from "../../support/scratch.js";

test("every worked example gives its decision", async () => {
  let count = 0;
  for await (const { header, interval, outcome } of replayTrace(ALGORITHM_CASES)) {
    expect(outcome.decision, header.note).toEqual(interval.decision);
    count++;
  }
  expect(count).toBe(17);
});

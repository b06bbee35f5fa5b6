import { beforeAll, expect, test } from "vitest";
import { EVERYDAY } from "../examples/everyday.js";
import { FAILURES } from "../examples/failures.js";
import { EXAMPLES } from "../examples/index.js";
import { type Outcome, runBothSides, type Toolchain } from "./both-sides.js";
import { FAILED } from "./driver.js";

/** Declares a test for each example. They are compiled together. */
export function testExamples(toolchain: Toolchain): void {
  let outcomes: Outcome[];
  beforeAll(() => {
    outcomes = runBothSides(Object.values(EXAMPLES), toolchain);
  });
  for (const [index, name] of Object.keys(EXAMPLES).entries()) {
    test(name, () => {
      const { refusals, javascript, c, source } = outcomes[index];
      expect(refusals).toEqual([]);
      expect(javascript.length).toBeGreaterThan(0);
      expect(c, source).toEqual(javascript);
      if (name in FAILURES) {
        expect(javascript[0]).not.toMatch(new RegExp(`^${FAILED} `));
        expect(javascript.at(-1)).toBe(`${FAILED} ${FAILURES[name].line}`);
      }
      if (name in EVERYDAY) expect(outcomes[index].failures).toEqual([]);
    });
  }
}

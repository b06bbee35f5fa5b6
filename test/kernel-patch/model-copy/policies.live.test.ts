import { expect, test } from "vitest";
import { verifyJson } from "../../support/cores.js";
import { COOLDOWN, firstReleaseCopy, ONE_WAY, SAME_LLC, TUNABLE } from "../../support/policies.js";

// One model with all of them is in declarations.system.test.ts, and so in CI.
test.each([
  ["a new tunable", TUNABLE],
  ["a new variant", ["03-new-variant"]],
  ["reading nice", ["10-nice-weight"]],
  ["a longer window", ["36-max-window"]],
  ["reading llcId", SAME_LLC],
  ["a cooldown for each task", COOLDOWN],
  ["one-way moves", ONE_WAY],
])("%s verifies in the module", async (_name, edits) => {
  const { json, stderr } = await verifyJson("--fuzz", "20000", "--model", firstReleaseCopy(...edits));
  expect(json, stderr).toMatchObject({ result: "identical", intervals: 20_000, backend: "module" });
});

// A model is fuzzed at its own edges: a C that is off by one at any of them is caught.
import { expect, test } from "vitest";
import { editedCoreOf, folderWith, verifyJson } from "../../../support/cores.js";
import { secondReleaseCopy } from "../../../support/policies.js";

async function resultOf(model: string, edit: [string | RegExp, string], ...campaign: string[]) {
  const core = await editedCoreOf(model, edit);
  const flags = ["--backend", "native", "--no-shrink", "--model", model, "--core", core];
  return (await verifyJson(...flags, ...campaign)).json.result;
}

const FUZZ = ["--fuzz", "2900"];
/** The turns of the first limit cases. */
const EARLY_LIMITS = ["--fuzz", "10000"];

const copy = () =>
  secondReleaseCopy(
    ["fair-measure.ts", "STEADY_PERCENT = 90", "STEADY_PERCENT = 37"],
    ["fair-kinds.ts", "WEIGHT_GRAIN = 50", "WEIGHT_GRAIN = 23"],
    ["fair-actions.ts", "SLICE_NS = 12_000_000", "SLICE_NS = 7_654_321"],
    ["fair.ts", "MOST_ALL_OFFERED = 4096", "MOST_ALL_OFFERED = 1234"],
  );

test.each([
  [">= MLB_STEADY_PERCENT", "> MLB_STEADY_PERCENT"],
  [/MLB_WEIGHT_GRAIN\)/, "MLB_WEIGHT_GRAIN) + 1"],
  [/MLB_SLICE_NS\)/, "MLB_SLICE_NS + 1)"],
  ["<= MLB_MOST_ALL_OFFERED", "< MLB_MOST_ALL_OFFERED"],
])("a copy of a released model with other constants: %s", async (from, to) => {
  expect(await resultOf(copy(), [from, to], ...EARLY_LIMITS, "--param", "variant=fair")).toBe("diverged");
});

const own = () =>
  folderWith({
    "index.ts": `import { type Decision, type Interval, intensityOf, type u32 } from "./policy.js";
export interface Params {
  /** @default 54321 */
  readonly least: u32;
}
const MANY = 3 * 257;
export function balance(params: Params, interval: Interval, decision: Decision): void {
  const tasks = interval.queues.flatMap((queue) => queue.tasks);
  for (const task of tasks) {
    const intensity = intensityOf(task);
    task.tracked = intensity > 123457;
    task.moved = intensity > params.least;
    task.intensity = task.runtimeNs > 987654321 ? 1 : 0;
  }
  decision.average = tasks.length > MANY ? 1 : 0;
}`,
  });

test.each([
  ["> 123457", FUZZ],
  ["> params->least", [...FUZZ, "--param", "least=54321"]],
  ["> 987654321", FUZZ],
  ["> MLB_MANY", EARLY_LIMITS],
])("a policy that names no input: %s", async (comparison, campaign) => {
  expect(await resultOf(own(), [comparison, comparison.replace(">", ">=")], ...campaign)).toBe("diverged");
});

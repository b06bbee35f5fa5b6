import { existsSync } from "node:fs";
import { basename } from "node:path";
import { inputName } from "../../host/input/decode.js";
import { readJsonFile } from "../../host/input/json-file.js";
import type { Core } from "../../model/balancer/shipped-core.js";
import { InputError } from "../../model/basics/errors.js";
import { groupBy } from "../../model/basics/group-by.js";
import { BUILT_IN_NAMES, builtInUnder } from "../../model/simulator/built-in.js";
import type { MemoryModel } from "../../model/simulator/machines.js";
import { defineScenario, type Scenario } from "../../model/simulator/scenario.js";
import { scenarioSchema } from "../../model/simulator/scenario-schema.js";
import { SUITE_NAMES } from "../../model/simulator/suite.js";

/** A built-in scenario, or a file. A name wins over a file called the same; `-` is standard input. `memory` replaces its own. */
export async function resolveScenario(
  nameOrFile: string,
  core?: Core,
  memory?: MemoryModel,
): Promise<Scenario> {
  if (BUILT_IN_NAMES.includes(nameOrFile)) return builtInUnder(nameOrFile, memory);
  if (nameOrFile !== "-" && !existsSync(nameOrFile)) {
    throw new InputError(
      `${nameOrFile}: no such scenario or file; the built-in scenarios are ${BUILT_IN_NAMES.join(", ")}`,
    );
  }
  const name = inputName(nameOrFile);
  // The version first: a later one may differ in any other field.
  const spec = await readJsonFile(
    nameOrFile,
    scenarioSchema.pick({ mlbScenario: true }).loose().pipe(scenarioSchema),
  );
  try {
    return defineScenario({ ...spec, memory: memory ?? spec.memory }, basename(name), core);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error;
  }
}

/** The suite, if none is named. Files of one name in different folders go by their paths. */
export async function resolveScenarios(
  given: readonly string[],
  core?: Core,
  memory?: MemoryModel,
): Promise<Scenario[]> {
  const names = given.length > 0 ? given : SUITE_NAMES;
  const scenarios: Scenario[] = [];
  for (const name of names) scenarios.push(await resolveScenario(name, core, memory));
  const namesakes = groupBy(scenarios, ({ name }) => name);
  return scenarios.map((scenario, index) =>
    namesakes.get(scenario.name)?.length === 1 ? scenario : { ...scenario, name: names[index] },
  );
}

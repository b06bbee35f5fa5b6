import { existsSync } from "node:fs";
import { basename } from "node:path";
import { inputName } from "../../host/input/decode.js";
import { readJsonFile } from "../../host/input/json-file.js";
import type { Core } from "../../model/balancer/shipped-core.js";
import { InputError } from "../../model/basics/errors.js";
import { builtInScenario, SCENARIO_NAMES } from "../../model/simulator/built-in.js";
import { defineScenario, type Scenario } from "../../model/simulator/scenario.js";
import { scenarioSchema } from "../../model/simulator/scenario-schema.js";

/** A built-in scenario, or a file. A name wins over a file called the same; `-` is standard input. */
export async function resolveScenario(nameOrFile: string, core?: Core): Promise<Scenario> {
  if (SCENARIO_NAMES.includes(nameOrFile)) return builtInScenario(nameOrFile);
  if (nameOrFile !== "-" && !existsSync(nameOrFile)) {
    throw new InputError(
      `${nameOrFile}: no such scenario or file; the built-in scenarios are ${SCENARIO_NAMES.join(", ")}`,
    );
  }
  const name = inputName(nameOrFile);
  // The version first: a later one may differ in any other field.
  const spec = await readJsonFile(
    nameOrFile,
    scenarioSchema.pick({ mlbScenario: true }).loose().pipe(scenarioSchema),
  );
  try {
    return defineScenario(spec, basename(name), core);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error;
  }
}

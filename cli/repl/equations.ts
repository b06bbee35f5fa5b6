import { z } from "zod";
import type { Explorer } from "../../explore/explorer.js";
import { Balancer, type Move } from "../../model/balancer/balancer.js";
import { InputError } from "../../model/basics/errors.js";
import {
  contentionLevel,
  predictedDegradation,
  predictedNumber,
  sensitivity,
} from "../../model/contention/equations.js";
import { MAX_CPUS } from "../../model/core/policy.js";
import { U32_MAX } from "../../model/core/subset.js";
import type { Schema } from "../../model/schema/schema.js";
import { programOf } from "../../model/simulator/scenario.js";
import { checkAgainst } from "../../model/simulator/scenario-schema.js";
import type { ReplFunctions } from "./functions.js";

const amount = z.number().min(0);
const ratio = amount.max(U32_MAX / 1e6);
const cacheCounts = z
  .strictObject({ llcMisses: amount, llcReferences: amount, stallCycles: amount, cycles: amount })
  .refine((counts) => counts.llcMisses <= counts.llcReferences, "llcMisses is above llcReferences")
  .refine((counts) => counts.stallCycles <= counts.cycles, "stallCycles is above cycles");
const taskCount = z.int().min(0).max(U32_MAX);

/** The balancer checks the ranges of the inputs that the model declares. */
function moveSchema({ marks, inputs, veto }: Schema): z.ZodType<Move> {
  if (veto === undefined) throw new InputError("this model has no veto; export vetoesMove from its index.ts");
  const basics = {
    mark: z.enum(marks),
    fromIntensive: z.boolean(),
    toIntensive: z.boolean(),
    fromTasks: taskCount,
    toTasks: taskCount,
  };
  const fields = [
    ...inputs.move.map((name) => [name, z.number().optional()]),
    ...veto.map((name) => [name, basics[name]]),
  ];
  return z.strictObject(Object.fromEntries(fields)) as unknown as z.ZodType<Move>;
}

function sensitivityOf(given: unknown): number {
  if (typeof given === "string") return programOf(given, "program").sensitivity;
  if (typeof given === "number") return checkAgainst(amount.max(1), given, "sensitivity");
  return sensitivity(checkAgainst(cacheCounts, given, "counts"));
}

/** Levels are plain ratios here, as in the paper, and not millionths. */
export function equationFunctions(explorer: Explorer): ReplFunctions {
  return {
    level: (bufferFull, traffic) =>
      contentionLevel(bufferFull as number, traffic as number, explorer.model.core) / 1e6,
    sensitivity: sensitivityOf,
    degradation: (level, task) =>
      predictedDegradation(checkAgainst(ratio, level, "level"), sensitivityOf(task)),
    predict: (level, cpus = MAX_CPUS) => {
      const levelPpm = Math.round(checkAgainst(ratio, level, "level") * 1e6);
      if (!explorer.timeline.schema.hasEquations)
        throw new InputError("this model has no Equation 4, and no constants for it");
      return predictedNumber(explorer.timeline.params, levelPpm, cpus as number, explorer.model.core);
    },
    vetoes: (given) =>
      new Balancer(explorer.timeline.params, { core: explorer.model.core }).vetoes(
        checkAgainst(moveSchema(explorer.timeline.schema), given, "move"),
      ),
  };
}

// A policy's invariants.ts. It is translated as the model is, so it keeps to the subset, but only its JavaScript is used.
import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { stepBudget } from "../../model/balancer/budget.js";
import type { Invariants } from "../../model/balancer/invariants.js";
import { schemaOf } from "../../model/balancer/shipped-core.js";
import { Watch } from "../../model/balancer/watch.js";
import { InputError, ModelFailure } from "../../model/basics/errors.js";
import { asClause, printable } from "../../model/basics/safe-text.js";
import type { Step, Trade } from "../../model/core/policy.js";
import { policyOf } from "../../model/schema/schema.js";
import { SHIPPED_SCHEMA } from "../../model/schema/shipped.js";
import type { FunctionLayout, Layout } from "../translator/layout.js";
import { fieldOf, type Remark } from "./declarations.js";
import { linesOf } from "./examine.js";
import type { Model } from "./load.js";
import { runScript } from "./run-script.js";
import { SHIPPED_CORE } from "./sources.js";
import { inheritedInvariants } from "./stored-copies.js";
import { FIRST_INVARIANTS } from "./stored-invariants.js";
import { translateModel } from "./translation.js";

const FILE = "invariants.ts";

/** What an invariant may take, by the name of its type. */
const ARGUMENTS: Readonly<Record<string, (step: Step, trade?: Trade) => unknown>> = {
  Step: (step) => step,
  Trade: (_, trade) => trade,
  Params: (step) => step.params,
  State: (step) => step.state,
  Interval: (step) => step.interval,
  Decision: (step) => step.decision,
};

/** The fields of the two structs that mlb makes itself. */
const GIVEN: Readonly<Record<string, readonly string[]>> = {
  Step: ["params", "state", "interval", "decision"],
  Trade: ["sent", "received", "from", "to"],
};

function typesOf({ parameters }: FunctionLayout): string[] {
  return parameters.map(({ type }) => (type.kind === "struct" ? type.name : ""));
}

function* problemsIn({ functions, structs }: Layout, model: Layout): Generator<Remark> {
  for (const entry of functions) {
    if (entry.returns.kind !== "boolean" || !typesOf(entry).every((type) => Object.hasOwn(ARGUMENTS, type))) {
      const message = `an invariant returns a boolean, and takes only ${Object.keys(ARGUMENTS).join(", ")}; if ${entry.name} is a helper, do not export it`;
      yield { place: entry.place, message };
      continue;
    }
    for (const { struct, field, place } of entry.firstReads) {
      if (!(Object.hasOwn(GIVEN, struct) ? GIVEN[struct].includes(field) : fieldOf(model, struct, field)))
        yield { place, message: `${struct}.${field} does not exist, since the policy does not name it` };
    }
  }
  for (const { name, fields } of structs) {
    for (const field of fields.filter(({ isWritten }) => isWritten))
      yield {
        place: functions[0].place,
        message: `invariants only read, and these write ${name}.${field.name}`,
      };
  }
}

async function loadFile(directory: string, file: string): Promise<Invariants> {
  const { layout, script } = await translateModel(directory, file);
  const problems = linesOf(directory, [...problemsIn(layout, (await translateModel(directory)).layout)]);
  if (problems.length > 0) throw new InputError(problems.join("\n"));

  const watch = new Watch();
  const exported = runScript(script, watch, file) as Record<string, (...args: unknown[]) => boolean>;
  const invariants = layout.functions.map((entry) => ({
    statement: printable(asClause(entry.comment)) || entry.name,
    isOfTrades: typesOf(entry).includes("Trade"),
    takes: typesOf(entry).map((type) => ARGUMENTS[type]),
    holds: exported[entry.name],
  }));
  return (step, trades) => {
    const budget = stepBudget(step.interval);
    for (const { statement, isOfTrades, takes, holds } of invariants) {
      for (const trade of isOfTrades ? trades : [undefined]) {
        watch.begin(budget);
        try {
          if (!holds(...takes.map((take) => take(step, trade)))) return { statement, action: trade?.action };
        } catch (error) {
          if (!(error instanceof ModelFailure)) throw error;
          return { statement: `${statement} (${error.message})`, action: trade?.action };
        }
      }
    }
    return undefined;
  };
}

/** Those of the folders that have any, by folder. */
async function loadFolders(directory: string, folders: readonly string[]): Promise<Map<string, Invariants>> {
  const loaded = new Map<string, Invariants>();
  for (const folder of new Set(folders))
    if (existsSync(join(directory, folder, FILE)))
      loaded.set(folder, await loadFile(directory, posix.join(folder, FILE)));
  return loaded;
}

/** Holds a step to the file at the top of its model, and to the one in its variant's folder. */
export async function loadInvariants(model: Model): Promise<Invariants> {
  const schema = schemaOf(model.core);
  const own = await loadFolders(model.directory ?? SHIPPED_CORE, [
    "",
    ...schema.policies.map(({ folder }) => folder),
  ]);
  const inherited =
    own.size === 0 && inheritedInvariants((await model.translation()).layout, schema, SHIPPED_SCHEMA);
  if (inherited) {
    const unrevised = [...inherited.values()].filter((folder) => !FIRST_INVARIANTS.has(folder));
    const shipped = new Map([...FIRST_INVARIANTS, ...(await loadFolders(SHIPPED_CORE, unrevised))]);
    return (step, trades) => shipped.get(inherited.get(step.params.variant) ?? "")?.(step, trades);
  }
  return (step, trades) => {
    const { folder } = policyOf(schema, step.params);
    return own.get("")?.(step, trades) ?? (folder === "" ? undefined : own.get(folder)?.(step, trades));
  };
}

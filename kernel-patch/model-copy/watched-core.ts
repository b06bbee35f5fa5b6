import { STEP_BUDGET, stepBudget, VETO_BUDGET } from "../../model/balancer/budget.js";
import type { Core } from "../../model/balancer/shipped-core.js";
import { Watch } from "../../model/balancer/watch.js";
import type { Schema } from "../../model/schema/schema.js";
import type { Translation } from "../translator/layout.js";
import { runScript } from "./run-script.js";

/** A model's TypeScript, which throws a `ModelFailure` wherever its C fails. */
export function watchedCore({ script }: Translation, schema: Schema): Core {
  const watch = new Watch();
  const exported = Object.entries(runScript(script, watch)).map(([name, value]) => {
    const { rounds } = name === "vetoesMove" ? VETO_BUDGET : STEP_BUDGET;
    const call = (...args: unknown[]): unknown => {
      watch.begin(name === "balance" ? stepBudget(args[2] as Parameters<Core["balance"]>[2]) : rounds);
      return value(...args);
    };
    return [name, typeof value === "function" ? call : value];
  });
  return { ...Object.fromEntries(exported), stops: schema.stops, schema, watch };
}

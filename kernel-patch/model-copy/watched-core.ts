import { STEP_BUDGET, stepBudget, VETO_BUDGET } from "../../model/balancer/budget.js";
import { type Core, shippedCore } from "../../model/balancer/shipped-core.js";
import { Watch } from "../../model/balancer/watch.js";
import type { Schema } from "../../model/schema/schema.js";
import type { Translation } from "../translator/layout.js";
import { STEP_ARGUMENTS } from "./contract.js";
import { stepArgumentsOf } from "./declarations.js";
import { runScript } from "./run-script.js";

type Entry = (...args: unknown[]) => unknown;

/** A model's TypeScript, which throws a `ModelFailure` wherever its C fails. It is called as one that has everything. */
export function watchedCore({ script, layout }: Translation, schema: Schema): Core {
  const watch = new Watch();
  const exported = runScript(script, watch) as Readonly<Record<string, unknown>>;
  const watched = Object.entries(exported).map(([name, value]) => {
    const { rounds } = name === "vetoesMove" ? VETO_BUDGET : STEP_BUDGET;
    const call: Entry = (...args) => {
      watch.begin(rounds);
      return (value as Entry)(...args);
    };
    return [name, typeof value === "function" ? call : value];
  });
  const taken = stepArgumentsOf(layout).map((name) => STEP_ARGUMENTS.indexOf(name));
  const balance: Core["balance"] = (...args) => {
    watch.begin(stepBudget(args[2]));
    (exported.balance as Entry)(...taken.map((index) => args[index]));
  };
  return {
    ...shippedCore,
    vetoesMove: () => false,
    ...Object.fromEntries(watched),
    balance,
    stops: schema.stops,
    schema,
    watch,
  };
}

// How the glue calls a model: what `balance` takes, and what the veto is told, if there is one.
import type { MoveBasic, Schema } from "../../model/schema/schema.js";
import { entryOf, stepArgumentsOf, structOf } from "../model-copy/declarations.js";
import type { Layout } from "../translator/layout.js";

/** As sched_mlb_run_core() has them. */
const ARGUMENTS: Readonly<Record<string, string>> = {
  Params: "&step->params",
  State: "state",
  Interval: "&step->interval",
  Decision: "decision",
};

function balanceContext(layout: Layout): object {
  const structs = stepArgumentsOf(layout);
  const takesScratch = entryOf(layout, "balance")?.localList !== undefined;
  const hidden = takesScratch ? ["watch", "&step->scratch"] : ["watch"];
  return {
    takesScratch,
    takesState: structs.includes("State"),
    arguments: [...hidden, ...structs.map((name) => ARGUMENTS[name])].join(", "),
  };
}

function vetoContext(layout: Layout, told: readonly MoveBasic[], { inputs }: Schema): object {
  const reads = (...names: MoveBasic[]): boolean => names.some((name) => told.includes(name));
  const countsTasks = reads("fromTasks", "toTasks");
  return {
    isWatched: entryOf(layout, "vetoesMove")?.isWatched,
    readsMark: reads("mark"),
    readsIntensive: reads("fromIntensive", "toIntensive"),
    countsTasks,
    countsArriving: reads("toTasks"),
    hasOnlyCounts: countsTasks && inputs.move.length === 0,
  };
}

export function entriesContext(layout: Layout, schema: Schema): object {
  return {
    // One that has no fields is still passed.
    hasStruct: { params: structOf(layout, "Params"), state: structOf(layout, "State") },
    balance: balanceContext(layout),
    veto: schema.veto !== undefined && vetoContext(layout, schema.veto, schema),
  };
}

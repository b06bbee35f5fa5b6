// Puts a test into the IR wherever the analysis was left in doubt, and the budget and pauses into the loops.
import type { Analysis, Ranges } from "../analysis/analyse.js";
import { keyOf } from "../analysis/terms.js";
import type { Block, Program, Routine } from "../ir.js";
import { calleesIn, expressionsIn, statementsIn } from "../ir-tools.js";
import { planPauses } from "./pauses.js";
import type { Probe } from "./probes.js";
import { RoutineChecks } from "./routine-checks.js";
import { planStandIns } from "./stand-ins.js";
import { type Allowance, planCharges } from "./work.js";
import type { Needs, Shared } from "./writer.js";

export interface CheckOptions {
  allowanceOf(entry: string): Allowance;
  /** Entry points that take a watch even if they have no use for one, for their caller's sake. */
  readonly alwaysWatched?: readonly string[];
}

export interface Checked {
  readonly bodyOf: (routine: Routine) => Block;
  readonly needsOf: (routine: Routine) => Needs;
  readonly ranges: Ranges;
  readonly probes: readonly Probe[];
}

const FAILING = ["fails", "overspends", "interrupted"] as const;
/** These read the watch. So does a sort, if its comparator may fail. */
const ERRATIC = ["overspends", "interrupted", "failed"] as const;
const NO_NEEDS: Needs = { mayFail: false, isErratic: false, watch: false, scratch: false };

function repeatedCalls({ routines }: Program): ReadonlySet<string> {
  const calls = new Set(
    routines.flatMap(({ body }) => expressionsIn(body)).filter(({ kind }) => kind === "call"),
  );
  const seen = new Set<string>();
  return new Set([...calls].map(keyOf).filter((key) => seen.size === seen.add(key).size));
}

function needsOfBody(body: Block, needsOf: Checked["needsOf"]): Needs {
  const kinds = new Set([...expressionsIn(body), ...statementsIn(body)].map(({ kind }) => kind));
  const callees = calleesIn(body).map(needsOf);
  const mayFail = FAILING.some((kind) => kinds.has(kind)) || callees.some((each) => each.mayFail);
  return {
    mayFail,
    isErratic:
      ERRATIC.some((kind) => kinds.has(kind)) ||
      (mayFail && kinds.has("sort")) ||
      callees.some((each) => each.isErratic),
    watch: mayFail || kinds.has("spend") || callees.some((each) => each.watch),
    scratch: kinds.has("scratch") || callees.some((each) => each.scratch),
  };
}

/** For an outline, whose functions have no bodies. */
export const UNCHECKED: Checked = {
  bodyOf: ({ body }) => body,
  needsOf: () => NO_NEEDS,
  ranges: new Map(),
  probes: [],
};

export function addChecks(program: Program, analysis: Analysis, options: CheckOptions): Checked {
  const bodies = new Map<Routine, Block>();
  const needs = new Map<Routine, Needs>();
  const needsOf = (routine: Routine): Needs => needs.get(routine) ?? NO_NEEDS;
  const charges = planCharges(program, analysis.mostRounds, options.allowanceOf);
  const shared: Shared = {
    directory: program.directory,
    doubts: analysis.doubts,
    charges,
    pauses: planPauses(program, analysis.mostRounds, (subject) => charges.get(subject)?.isTested === true),
    standIns: planStandIns(program),
    repeatedCalls: repeatedCalls(program),
    needsOf,
    ranges: new Map(analysis.ranges),
    probes: [],
  };
  for (const routine of program.routines) {
    const body = new RoutineChecks(routine, shared).body();
    const own = needsOfBody(body, needsOf);
    const isForced = program.entries.includes(routine) && options.alwaysWatched?.includes(routine.name);
    bodies.set(routine, body);
    needs.set(routine, isForced ? { ...own, watch: true } : own);
  }
  return {
    bodyOf: (routine) => bodies.get(routine) ?? routine.body,
    needsOf,
    ranges: shared.ranges,
    probes: shared.probes,
  };
}

// The values that the templates are rendered with.

import { renderTemplate } from "../../host/templates.js";
import { STEP_BUDGET, VETO_BUDGET } from "../../model/balancer/budget.js";
import { rangesOf } from "../../model/basics/cpu-list.js";
import { type PerfEvent, type Platform, UNCALIBRATED } from "../../model/contention/platforms.js";
import { U53_MAX } from "../../model/core/subset.js";
import { CONSTANT_RANGES, INTERVAL_MS } from "../../model/records/params.js";
import type { Params } from "../../model/records/types.js";
import { SLEEPER_LISTED_MS, TASKS_PER_CPU } from "../../model/schema/catalogue.js";
import type { Schema } from "../../model/schema/schema.js";
import { enumOf, fieldOf } from "../model-copy/declarations.js";
import type { Layout } from "../translator/layout.js";
import { cConstant, cInteger } from "./c-text.js";
import { decisionContext } from "./decision.js";
import { entriesContext } from "./entries.js";
import type { TreeFeatures } from "./features.js";
import { countsContext, inputsContext } from "./inputs.js";
import { paramsContext } from "./params.js";
import { leavingOut, policyForMail, policyForPage } from "./policy-text.js";
import { reasonsContext } from "./reasons.js";
import { recordContext } from "./record.js";
import { revisionsContext } from "./revisions.js";
import { namesField } from "./variants.js";

const X86_VENDORS = { GenuineIntel: "X86_VENDOR_INTEL", AuthenticAMD: "X86_VENDOR_AMD" } as const;

/** Users' text, as words that mean nothing to C, Kconfig, reStructuredText literals or git am. */
export function inertText(text: string): string {
  return text.replace(/[^\w.,:=+/-]/gu, "_").slice(0, 72);
}

/** What the messages, the cover letter and the kernel's page all say of hardware. */
export function untried(): string {
  return renderTemplate("messages/untried", {}).trimEnd();
}

function hex(value: number | string): string {
  return `0x${BigInt(value).toString(16)}`;
}

function caseLabels(numbers: readonly number[]): string[] {
  return rangesOf(numbers).map(([first, last]) =>
    first === last ? hex(first) : `${hex(first)} ... ${hex(last)}`,
  );
}

function eventContext(index: string, event: PerfEvent): object {
  const { name, type, config, config1 = 0, standIn, perCore } = event;
  return { index, name: inertText(name), type, config: hex(config), config1: hex(config1), standIn, perCore };
}

function platformContext({ name, cpu, trafficEvent, fullEvent }: Platform): object {
  return {
    name: inertText(name),
    events: [
      eventContext("SCHED_MLB_TRAFFIC", trafficEvent),
      eventContext("SCHED_MLB_BUFFER_FULL", fullEvent),
    ],
    x86: cpu?.arch === "x86" && {
      vendor: X86_VENDORS[cpu.vendor],
      family: cpu.family,
      models: caseLabels(cpu.models),
    },
    arm64: cpu?.arch === "arm64" && { implementer: hex(cpu.implementer), parts: caseLabels(cpu.parts) },
  };
}

/** What the glue is made for. */
export interface Target {
  readonly layout: Layout;
  readonly schema: Schema;
  /** The built-in defaults. */
  readonly params: Params;
  readonly platform: Platform;
  readonly modelIdentity: string;
  readonly tree: TreeFeatures;
}

export function glueContext({ layout, schema, params, platform, modelIdentity, tree }: Target): object {
  const opNamed = (value: string): string | undefined =>
    enumOf(layout, "Op")?.members.find((member) => member.value === value)?.cName;
  return {
    tree,
    ...entriesContext(layout, schema),
    ...decisionContext(layout, schema),
    policy: { mail: policyForMail(schema), page: policyForPage(schema), leavingOut: leavingOut(schema) },
    ...countsContext(schema),
    reasons: reasonsContext(layout, schema),
    takesSleepers: schema.takesSleepers,
    expectsSleep: namesField(layout, schema, "awakePercent"),
    sleeperListedMs: SLEEPER_LISTED_MS,
    asksForSteps: schema.asksForSteps,
    readsBufferFull: schema.readsBufferFull,
    omitsFullAffinity: schema.omitsFullAffinity,
    // A silent buffer-full event can be told from a quiet machine only by what streaming costs there.
    knowsStreamCost:
      schema.readsBufferFull && Object.keys(CONSTANT_RANGES).every((name) => fieldOf(layout, "Params", name)),
    budget: { step: STEP_BUDGET, veto: VETO_BUDGET },
    platform: platformContext(platform),
    modelIdentity,
    untried: untried(),
    noBaseline: cInteger(UNCALIBRATED.baselinePpm),
    interval: INTERVAL_MS,
    ...paramsContext(layout, params),
    ...recordContext(layout, schema),
    ...revisionsContext(layout, schema),
    inputs: inputsContext(layout, schema, tree),
    op: { swap: opNamed("swap"), move: opNamed("move") },
    most: {
      cpus: cConstant(layout, "MAX_CPUS", Math.min(schema.limits.cpus, schema.limits.tasks)),
      tasks: cConstant(layout, "MAX_TASKS", schema.limits.tasks),
      tasksPerCpu: TASKS_PER_CPU,
      count: cConstant(layout, "U53_MAX", U53_MAX),
    },
  };
}

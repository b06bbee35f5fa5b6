// The values that the templates are rendered with.

import { rangesOf } from "../../model/basics/cpu-list.js";
import { type PerfEvent, type Platform, paramsOf } from "../../model/contention/platforms.js";
import { U32_MAX } from "../../model/core/subset.js";
import { DEFAULT_INTERVAL_MS, type PARAM_RANGES } from "../../model/records/params.js";
import type { Params } from "../../model/records/types.js";
import type { EnumLayout, Layout } from "../translator/layout.js";
import type { TreeFeatures } from "./features.js";

export const INTERVAL_MS = { value: DEFAULT_INTERVAL_MS, min: 10, max: 3_600_000 } as const;

type NumberName = keyof typeof PARAM_RANGES;

const MEANINGS: Readonly<Record<NumberName, string>> = {
  inclinationPpm: "In millionths: a, where n intensive tasks give the level a * n^2 + b.",
  baselinePpm: "In millionths: b, the level without contention.",
  window: "How many predictions are averaged.",
  utilTolerancePercent: "How far the utilizations of two swapped tasks may differ.",
  minRuntimePercent: "A task that ran for less of the interval is left alone.",
};

const X86_VENDORS = { GenuineIntel: "X86_VENDOR_INTEL", AuthenticAMD: "X86_VENDOR_AMD" } as const;

/** Users' text, as words that mean nothing to C, Kconfig, reStructuredText literals or git am. */
export function inertText(text: string): string {
  return text.replace(/[^\w.,:=+/-]/gu, "_").slice(0, 72);
}

function hex(value: number | string): string {
  return `0x${BigInt(value).toString(16)}`;
}

function caseLabels(numbers: readonly number[]): string[] {
  return rangesOf(numbers).map(([first, last]) =>
    first === last ? hex(first) : `${hex(first)} ... ${hex(last)}`,
  );
}

function eventContext(index: string, { name, type, config, config1, standIn }: PerfEvent): object {
  return { index, name: inertText(name), type, config: hex(config), config1: hex(config1 ?? 0), standIn };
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

/** The numeric parameters, with the ranges of their types in the model. */
function numberContexts(layout: Layout, params: Params): object[] {
  const inC = (value: number): string => (value === U32_MAX ? "U32_MAX" : `${value}`);
  const fields = layout.structs.find(({ name }) => name === "Params")?.fields ?? [];
  return fields.flatMap(({ name, cName, type }) => {
    if (type.kind !== "integer") return [];
    const { min, max } = type;
    const [value, meaning] = [params[name as NumberName], MEANINGS[name as NumberName]];
    return { name: cName, meaning, value, min, max, cValue: inC(value), cMin: inC(min), cMax: inC(max) };
  });
}

function membersOf(layout: Layout, enumeration: string): EnumLayout["members"] {
  const members = layout.enums.find(({ name }) => name === enumeration)?.members ?? [];
  return members.map((member) => ({ ...member, value: cFieldText(member.value) }));
}

/** An enum's value as it stands in a C string, and comes out in a field of the kernel's record. */
function cFieldText(text: string): string {
  return [...Buffer.from(text)]
    .map((byte) => String.fromCharCode(byte))
    .map((char) => (/[\w-]/.test(char) ? char : `\\\\x${char.charCodeAt(0).toString(16).padStart(2, "0")}`))
    .join("");
}

export function glueContext(layout: Layout, platform: Platform, tree: TreeFeatures): object {
  const params = paramsOf(platform);
  const variants = membersOf(layout, "Variant");
  return {
    tree,
    platform: platformContext(platform),
    interval: INTERVAL_MS,
    numbers: numberContexts(layout, params),
    variants,
    variant: variants.find(({ value }) => value === params.variant),
    stops: membersOf(layout, "Stop"),
    ops: membersOf(layout, "Op"),
  };
}

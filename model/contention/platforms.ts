import { InputError } from "../basics/errors.js";
import { U32_MAX } from "../core/subset.js";
import { type Constants, checkParams, type Settings, takesConstants } from "../records/params.js";
import type { Params } from "../records/types.js";
import { policyOf, type Schema } from "../schema/schema.js";
import {
  type EventPair,
  HASWELL_X,
  ICE_LAKE_X,
  NEOVERSE,
  NEOVERSE_N1,
  SANDY_BRIDGE,
  SANDY_BRIDGE_EP,
  SAPPHIRE_RAPIDS,
  SKYLAKE_X,
  ZEN_2,
  ZEN_3,
  ZEN_4,
  ZEN_5,
  ZEN_6,
} from "./events.js";

export { PERF_TYPE_RAW, type PerfEvent } from "./events.js";

/** The CPUs on which a platform's raw events mean what they should. */
export type CpuMatch =
  | {
      readonly arch: "x86";
      readonly vendor: "GenuineIntel" | "AuthenticAMD";
      readonly family: number;
      readonly models: readonly number[];
    }
  | { readonly arch: "arm64"; readonly implementer: number; readonly parts: readonly number[] };

export interface Platform extends EventPair {
  readonly name: string;
  readonly description: string;
  /** Absent when the events mean the same on any CPU. */
  readonly cpu?: CpuMatch;
  /** Equation 4. Absent until the machine has been calibrated. */
  readonly constants?: Pick<Params, "inclinationPpm" | "baselinePpm">;
}

function intel(...models: number[]): CpuMatch {
  return { arch: "x86", vendor: "GenuineIntel", family: 6, models };
}

function amd(family: number, ...ranges: [first: number, last: number][]): CpuMatch {
  const models = ranges.flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_, index) => first + index),
  );
  return { arch: "x86", vendor: "AuthenticAMD", family, models };
}

function arm(part: number): CpuMatch {
  return { arch: "arm64", implementer: 0x41, parts: [part] };
}

/**
 * Section 4.2 of the paper has constants for two machines. Their siblings share only the events.
 * The CPUs are from Linux's own tables, and a test holds them to those.
 * Where perf's mapfile.csv gives an AMD model to the next generation, as it does the EPYC 7A53, amd.c decides.
 */
export const PLATFORMS: readonly Platform[] = [
  {
    name: "i7-2600",
    description: "Intel Core i7-2600 (Sandy Bridge)",
    cpu: intel(0x2a),
    ...SANDY_BRIDGE,
    constants: { inclinationPpm: 770_000, baselinePpm: 540_000 },
  },
  {
    name: "e5-2690",
    description: "Intel Xeon E5-2690 (Sandy Bridge-EP)",
    cpu: intel(0x2d),
    ...SANDY_BRIDGE_EP,
    constants: { inclinationPpm: 100_000, baselinePpm: 200_000 },
  },
  { name: "sandybridge", description: "Intel Sandy Bridge", cpu: intel(0x2a), ...SANDY_BRIDGE },
  { name: "sandybridge-ep", description: "Intel Sandy Bridge-EP", cpu: intel(0x2d), ...SANDY_BRIDGE_EP },
  { name: "ivybridge", description: "Intel Ivy Bridge", cpu: intel(0x3a), ...SANDY_BRIDGE },
  { name: "haswell-x", description: "Intel Haswell-X", cpu: intel(0x3f), ...HASWELL_X },
  { name: "broadwell-x", description: "Intel Broadwell-X", cpu: intel(0x4f), ...HASWELL_X },
  { name: "skylake-x", description: "Intel Skylake-X and Cascade Lake", cpu: intel(0x55), ...SKYLAKE_X },
  { name: "icelake-x", description: "Intel Ice Lake-X", cpu: intel(0x6a, 0x6c), ...ICE_LAKE_X },
  { name: "sapphirerapids", description: "Intel Sapphire Rapids", cpu: intel(0x8f), ...SAPPHIRE_RAPIDS },
  { name: "emeraldrapids", description: "Intel Emerald Rapids", cpu: intel(0xcf), ...SAPPHIRE_RAPIDS },
  { name: "graniterapids", description: "Intel Granite Rapids", cpu: intel(0xad, 0xae), ...SAPPHIRE_RAPIDS },
  {
    name: "zen2",
    description: "AMD Zen 2",
    cpu: amd(0x17, [0x30, 0x4f], [0x60, 0x7f], [0x90, 0x91], [0xa0, 0xaf]),
    ...ZEN_2,
  },
  { name: "zen3", description: "AMD Zen 3", cpu: amd(0x19, [0x00, 0x0f], [0x20, 0x5f]), ...ZEN_3 },
  { name: "zen4", description: "AMD Zen 4", cpu: amd(0x19, [0x10, 0x1f], [0x60, 0xaf]), ...ZEN_4 },
  {
    name: "zen5",
    description: "AMD Zen 5",
    cpu: amd(0x1a, [0x00, 0x2f], [0x40, 0x4f], [0x60, 0x7f], [0xd0, 0xd7]),
    ...ZEN_5,
  },
  {
    name: "zen6",
    description: "AMD Zen 6",
    cpu: amd(0x1a, [0x50, 0x5f], [0x80, 0xaf], [0xc0, 0xcf], [0xd8, 0xef]),
    ...ZEN_6,
  },
  { name: "neoverse-n1", description: "Arm Neoverse N1", cpu: arm(0xd0c), ...NEOVERSE_N1 },
  { name: "neoverse-n2", description: "Arm Neoverse N2", cpu: arm(0xd49), ...NEOVERSE },
  { name: "neoverse-v1", description: "Arm Neoverse V1", cpu: arm(0xd40), ...NEOVERSE },
  { name: "neoverse-v2", description: "Arm Neoverse V2", cpu: arm(0xd4f), ...NEOVERSE },
];

export const DEFAULT_PLATFORM = "e5-2690";

/** A platform without constants is refused: they are never guessed. */
export function constantsOf(platform: Platform): Constants {
  if (platform.constants === undefined) {
    throw new InputError(
      `platform ${platform.name} has no published constants for Equation 4; ` +
        "run mlb calibrate on such a machine, and pass its file to --platform",
    );
  }
  const { inclinationPpm, baselinePpm } = checkParams(platform.constants);
  return { inclinationPpm, baselinePpm };
}

/** No level lies above this baseline, so Equation 4 predicts 0, and a policy can know not to ask it. */
export const UNCALIBRATED: Constants = { inclinationPpm: 1, baselinePpm: U32_MAX };

/** Whether the policy that these settings choose cannot do without Equation 4's constants. */
export function needsConstants(settings: Settings, schema: Schema): boolean {
  return takesConstants(schema) && policyOf(schema, settings).needsLevel;
}

/** For a new patch with these settings. */
export function constantsFor(platform: Platform, settings: Settings, schema: Schema): Constants {
  return platform.constants === undefined && !needsConstants(settings, schema)
    ? UNCALIBRATED
    : constantsOf(platform);
}

/** The parameters that a `Balancer` has by default on a platform. */
export function paramsOf(platform: Platform): Params {
  return checkParams(constantsOf(platform));
}

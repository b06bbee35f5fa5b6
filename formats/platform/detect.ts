import { readSystemFile } from "../../host/machine/system-file.js";
import { type CpuMatch, PLATFORMS, type Platform } from "../../model/contention/platforms.js";

export interface CpuIdentity {
  readonly brand: string;
  /** Exactly this model. Absent for a maker that platforms cannot name. */
  readonly match?: CpuMatch;
}

function matchOf(field: (name: string) => string | undefined): CpuMatch | undefined {
  const vendor = field("vendor_id");
  if (vendor === "GenuineIntel" || vendor === "AuthenticAMD")
    return { arch: "x86", vendor, family: Number(field("cpu family")), models: [Number(field("model"))] };
  const implementer = field("CPU implementer");
  if (implementer === undefined) return undefined;
  return { arch: "arm64", implementer: Number(implementer), parts: [Number(field("CPU part"))] };
}

/** The first CPU that `/proc/cpuinfo` describes. */
export function identifyCpu(cpuinfo: string = readSystemFile("/proc/cpuinfo") ?? ""): CpuIdentity {
  const field = (name: string): string | undefined =>
    new RegExp(`^${name}[ \\t]*: *(.*)$`, "m").exec(cpuinfo)?.[1].trim();
  const part = field("CPU part");
  const brand = field("model name") ?? (part === undefined ? "an unknown CPU" : `Arm part ${part}`);
  return { brand, match: matchOf(field) };
}

/** Whether the platform's event codes mean on this CPU what they should. */
export function suitsCpu({ cpu: wanted }: Platform, { match }: CpuIdentity): boolean {
  if (wanted === undefined) return true;
  if (wanted.arch === "x86" && match?.arch === "x86") {
    const { vendor, family, models } = match;
    return wanted.vendor === vendor && wanted.family === family && wanted.models.includes(models[0]);
  }
  if (wanted.arch === "arm64" && match?.arch === "arm64")
    return wanted.implementer === match.implementer && wanted.parts.includes(match.parts[0]);
  return false;
}

/** The platform for a CPU. Published constants go only to the very product that they were measured on. */
export function detectPlatform(cpu: CpuIdentity = identifyCpu()): Platform | undefined {
  const words = cpu.brand.toLowerCase().split(/\s+/);
  return PLATFORMS.find(
    (platform) =>
      suitsCpu(platform, cpu) && (platform.constants === undefined || words.includes(platform.name)),
  );
}

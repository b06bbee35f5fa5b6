import { printable } from "../../model/basics/safe-text.js";
import type { Platform } from "../../model/contention/platforms.js";
import { type CpuIdentity, detectPlatform, identifyCpu, suitsCpu } from "./detect.js";

/** For a series whose platform nobody chose. Empty if it would run on this machine. */
export function defaultPlatformNotes(platform: Platform, cpu: CpuIdentity = identifyCpu()): string[] {
  if (suitsCpu(platform, cpu)) return [];
  const native = detectPlatform(cpu);
  const remedy = native
    ? `for this machine, pass --platform native, which is ${native.name}`
    : "no built-in platform is, but mlb calibrate can make one";
  return [
    `note: ${platform.name} is not for this CPU (${printable(cpu.brand)}), so MLB would stay off here; ${remedy}.`,
  ];
}

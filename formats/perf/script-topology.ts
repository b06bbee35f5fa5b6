// The lines in which `perf script --header -I` says what CPUs share. See perf's util/header.c.
import { parseCpuList } from "../../model/basics/cpu-list.js";
import { wholeNumber } from "../../model/basics/value-checks.js";
import { LAST_CPU } from "../../model/core/policy.js";

/** CPUs that share a cache, or else a part of the machine that no cache reaches beyond. */
export interface Sharing {
  readonly cpus: readonly number[];
  /** The cache's level. The stand-ins rank below any cache, and a socket below a die. */
  readonly rank: number;
}

const CACHE = /^#\s+L([1-9])\s+(?!\s|Instruction)[^[]{0,80}\[(\d[^\]]*)\]/;
/** Older versions call a socket's CPUs sibling cores. */
const PART = /^# sibling (sockets|cores|dies) *: *(\d\S*)/;
const PLACE = /^# CPU (\d+): (Core ID \d+,(?: Die ID -?\d+,)? Socket ID -?\d+)/;

export function sharingIn(line: string): Sharing | undefined {
  const [, level, cache] = CACHE.exec(line) ?? [];
  if (level !== undefined) return { cpus: parseCpuList(cache, `L${level} cache`).cpus, rank: Number(level) };
  const [, part, cpus] = PART.exec(line) ?? [];
  if (part === undefined) return undefined;
  return { cpus: parseCpuList(cpus, `sibling ${part}`).cpus, rank: part === "dies" ? 0 : -1 };
}

/** A CPU, and a text that the threads of its core have in common. An offline CPU has none. */
export function coreNameIn(line: string): readonly [cpu: number, core: string] | undefined {
  const [, cpu, core] = PLACE.exec(line) ?? [];
  return cpu === undefined ? undefined : [wholeNumber(Number(cpu), "CPU", 0, LAST_CPU), core];
}

import { cpusIn } from "../../../model/basics/cpu-list.js";
import type { CpuSet } from "../../../model/core/policy.js";
import { LAST_CPU, MAX_CPUS } from "../../../model/core/policy.js";
import type { Dice } from "./dice.js";
import { clamp, upTo } from "./numbers.js";

export function setOf(cpus: readonly number[]): CpuSet {
  const words: number[] = [];
  for (const cpu of cpus) {
    while (words.length <= cpu >>> 5) words.push(0);
    words[cpu >>> 5] = (words[cpu >>> 5] | (1 << cpu)) >>> 0;
  }
  return words;
}

/** The 32 CPUs that share a word with this one. */
export function wordOf(cpu: number): number[] {
  return upTo(32).map((bit) => (cpu & ~31) + bit);
}

function scattered(count: number, draw: () => number): number[] {
  const cpus = new Set<number>();
  while (cpus.size < count) cpus.add(draw());
  return [...cpus].sort((a, b) => a - b);
}

/** `count` CPU numbers below `limit`, in ascending order. */
export function drawCpus(dice: Dice, count: number, limit: number): number[] {
  if (limit < MAX_CPUS) return dice.chance(0.5) ? upTo(count) : scattered(count, () => dice.below(limit));
  const around = (middle: number): number[] => {
    const first = clamp(middle - dice.between(0, count), 0, MAX_CPUS - count);
    return upTo(count).map((index) => first + index);
  };
  const kind = dice.below(100);
  if (kind < 45) return upTo(count);
  if (kind < 65) return around(dice.pick([16, 32, 32, 64, 128, 256]));
  if (kind < 70 || count > 512) return around(dice.pick([1024, 4096, MAX_CPUS, MAX_CPUS]));
  if (kind < 82) return scattered(count, () => dice.below(96 + 2 * count));
  if (kind < 86) return scattered(count, () => dice.below(MAX_CPUS));
  // The same bit of different words, which a slip in indexing would take for one CPU.
  const stride = count > 8 ? 32 : dice.pick([16, 32, 32, 32, 64, 256]);
  const bit = dice.pick([0, 14, 30, dice.below(31)]);
  return scattered(count, () =>
    Math.min(stride * dice.below(Math.min(count + 1, 255)) + bit + dice.below(3), LAST_CPU),
  );
}

/** A CPU that is easily mistaken for this one, and is likely offline. */
export function lookalikeOf(dice: Dice, cpu: number): number {
  const other = cpu + dice.pick([1, -1, 16, 32, -32, 64, 256, -256]);
  return other >= 0 && other <= LAST_CPU ? other : cpu ^ 1;
}

/** The part of an affinity that a model for fewer CPUs can hold, and `own` if that is none. */
export function affinityBelow(limit: number, set: CpuSet, own: number): CpuSet {
  if (32 * set.length <= limit) return set;
  const cpus = cpusIn(set).filter((cpu) => cpu < limit);
  return setOf(cpus.length > 0 ? cpus : [own]);
}

/** An affinity for a task on `own`. A trace allows one that leaves `own` out, so this does too. */
export function drawAffinity(dice: Dice, own: number, cpus: readonly number[]): CpuSet {
  switch (dice.below(10)) {
    case 0:
    case 1:
      return setOf([own]);
    case 2:
      return setOf([own, lookalikeOf(dice, own)]);
    case 3:
      return setOf([own, dice.pick(cpus)]);
    case 4:
      return setOf([dice.chance(0.7) ? dice.pick(cpus) : lookalikeOf(dice, own)]);
    case 5:
      return setOf([own, dice.pick(cpus), lookalikeOf(dice, dice.pick(cpus))]);
    case 6:
      return setOf(cpus);
    default: {
      const share = dice.chance(0.5) ? 0.5 : 0.85;
      return setOf(cpus.filter((cpu) => cpu === own || dice.chance(share)));
    }
  }
}

// The processes of a lifelike run: whole ones and threaded ones, sleepers, and some whose moves the kernel undoes.
import type { CpuSet } from "../../../model/core/policy.js";
import { ANY_CPU } from "../../../model/records/core-conversion.js";
import { NICE_0_WEIGHT } from "../../../model/schema/catalogue.js";
import { setOf } from "./cpus.js";
import type { Dice } from "./dice.js";
import { upTo } from "./numbers.js";

/** In cache lines a millisecond. */
const INTENSITIES = [0, 200, 2000, 5000, 20_000, 60_000, 150_000, 300_000];

export interface Thread {
  readonly pid: number;
  readonly tgid: number;
  readonly weight: number;
  readonly allowed: CpuSet;
  readonly awakePercent: number;
  /** Its intensity is this many times as much while its process is under several caches. */
  readonly paceApart: number;
  /** How likely it is to be back where it was by the next step, after a move. */
  readonly undoChance: number;
  intensity: number;
  cpu: number;
  memory: object | undefined;
}

export function drawIntensity(dice: Dice): number {
  return dice.pick(INTENSITIES);
}

/** Makes the threads of a process that has these CPUs, one on each. Its first thread has the pid `tgid`. */
export type Spawn = (tgid: number, cpus: readonly number[]) => Thread[];

export function processStyle(dice: Dice, online: readonly number[]): Spawn {
  const weights = dice.pick([[1], [1], [1, 2], [1, 2, 2, 4], [1, 3]]).map((factor) => factor * NICE_0_WEIGHT);
  const [sleeperShare, confinedShare] = [dice.pick([0, 0, 0.3, 1]), dice.pick([0, 0, 0, 0.3])];
  const undoChances = dice.pick([[0], [0], [0, 0.5, 1], [1]]);
  return (tgid, cpus) => {
    const [weight, usual] = [dice.pick(weights), drawIntensity(dice)];
    const paceApart = dice.pick([0.5, 0.96, 1, 1.04, 1.5, 3]);
    return upTo(cpus.length).map((index) => ({
      pid: tgid + index,
      tgid,
      weight,
      allowed: dice.chance(confinedShare) ? setOf([cpus[index], dice.pick(online)]) : ANY_CPU,
      awakePercent: dice.chance(sleeperShare) ? dice.pick([2, 30, 50, 50, 90]) : 100,
      intensity: dice.chance(0.1) ? drawIntensity(dice) : usual,
      paceApart,
      undoChance: dice.pick(undoChances),
      cpu: cpus[index],
      memory: undefined,
    }));
  };
}

/** The CPUs of each process's threads. They fill the machine evenly, or fall short of that or exceed it by a few. */
export function drawPlacement(dice: Dice, online: readonly number[], mostTasks: number): number[][] {
  const depth = dice.pick([1, 1, 2, 2, 3]);
  const count = depth * online.length + dice.pick([0, 0, 0, 1, -1, -(online.length >> 1)]);
  const seats = upTo(Math.min(Math.max(count, 1), mostTasks)).map((index) => online[index % online.length]);
  const threadedShare = dice.pick([0, 0.3, 0.3, 1]);
  const processes: number[][] = [];
  while (seats.length > 0)
    processes.push(seats.splice(0, dice.chance(threadedShare) ? dice.between(2, 4) : 1));
  return processes;
}

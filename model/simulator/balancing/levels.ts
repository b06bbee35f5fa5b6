import type { Machine } from "../machines.js";

/** A level of Linux's scheduler domains. Its domains, and the groups in each, are runs of consecutive CPUs. */
export interface Level {
  /** The CPUs of one domain, and of one of its groups. */
  readonly span: number;
  readonly groupSize: number;
  /** How much busier another group must be, before load is taken from it. */
  readonly imbalanceRatio: number;
  /** The failures after which it takes even a running task. */
  readonly patience: number;
  readonly sharesCache: boolean;
  /** Between nodes: below this many tasks here, a small imbalance is left alone. Otherwise 0. */
  readonly nearlyIdle: number;
}

/** From the lowest. The figures are those of sd_init() and build_sched_domains(), in Linux 6.1. */
export function levelsOf({ cpus, nodes, llcs = nodes, threadsPerCore = 1 }: Machine): Level[] {
  const nearlyIdle = llcs === nodes ? Math.max(Math.floor(cpus / nodes / 8), 1) : llcs / nodes;
  const levels = [
    { span: threadsPerCore, imbalanceRatio: 1.1, patience: 2, sharesCache: true, nearlyIdle: 0 },
    { span: cpus / llcs, imbalanceRatio: 1.17, patience: 3, sharesCache: true, nearlyIdle: 0 },
    { span: cpus / nodes, imbalanceRatio: 1.17, patience: 3, sharesCache: false, nearlyIdle: 0 },
    { span: cpus, imbalanceRatio: 1.17, patience: 4, sharesCache: false, nearlyIdle },
  ];
  return levels
    .map((level, index) => ({ ...level, groupSize: levels[index - 1]?.span ?? 1 }))
    .filter(({ span, groupSize }) => span > groupSize);
}

/** The first CPU of the run of `size` that holds `cpu`. */
export function firstOf(cpu: number, size: number): number {
  return cpu - (cpu % size);
}

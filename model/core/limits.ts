import type { Int, u32 } from "./subset.js";

export const MAX_CPUS = 8192;
export const LAST_CPU = 8191;
/** The 32-bit words in a set of CPUs. */
export const MAX_CPU_WORDS = 256;
export const MAX_TASKS = 65536;
export const MAX_WINDOW = 64;
/** Every task swapped, and every CPU promoted. */
export const MAX_ACTIONS = 40960;
/** Every task at the highest intensity. */
export const MAX_LOAD = 0x1000000000000;
/** Two tasks of every CPU. */
export const MAX_SEATS = 16384;
export const MILLION = 1000000;

export type Cpu = Int<0, typeof LAST_CPU>;
/** An index into the runqueues of the interval. */
export type Position = Int<0, typeof LAST_CPU>;
export type CpuCount = Int<0, typeof MAX_CPUS>;
export type TaskCount = Int<0, typeof MAX_TASKS>;
export type Load = Int<0, typeof MAX_LOAD>;
/** A task, as its runqueue's position times MAX_TASKS, plus its index there. */
export type Seat = u32;
export type SeatCount = Int<0, typeof MAX_SEATS>;
export type Weight = Int<1, 262144>;
export type Percent = Int<0, 100>;

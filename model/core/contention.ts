import { type CpuCount, MAX_CPUS, MILLION, type Params, type State } from "./policy.js";
import {
  append,
  checked,
  divide,
  type Int,
  type List,
  mulDiv,
  removeAt,
  U32_MAX,
  type u32,
  type u53,
} from "./subset.js";

export const MAX_WINDOW = 64;

declare module "./policy.js" {
  interface Params {
    /** In millionths: a of Equation 4, where n intensive tasks give the level a * n^2 + b. */
    readonly inclinationPpm: Int<1, typeof U32_MAX>;
    /** In millionths: b of Equation 4, the level without contention. The greatest value means that it is not known. */
    readonly baselinePpm: u32;
    /** How many predictions are averaged (section 5.1). @default 20 */
    readonly window: Int<1, typeof MAX_WINDOW>;
  }

  interface State {
    /** The last raw predictions, oldest first. */
    window: List<CpuCount, typeof MAX_WINDOW>;
  }

  interface Decision {
    /** Buffer-full cycles for each line of traffic, in millionths. @record @status */
    levelPpm: u32;
    /** Equation 4 for this interval alone. */
    raw: CpuCount;
    /** The smoothed prediction. @record @status */
    predicted: CpuCount;
  }
}

/** Equation 1: the retries that it takes to retire a memory request, in millionths. */
export function contentionLevel(bufferFull: u53, traffic: u53): u32 {
  if (traffic === 0) return 0;
  return Math.min(mulDiv(bufferFull, MILLION, traffic), U32_MAX);
}

/**
 * Equation 4: ceil(sqrt((level - baseline) / inclination)), the number of intensive tasks that
 * run at once. It cannot be more than the number of CPUs.
 */
export function predictedNumber(params: Params, levelPpm: u32, cpuCount: CpuCount): CpuCount {
  if (levelPpm <= params.baselinePpm) return 0;
  const excess = levelPpm - params.baselinePpm;
  const square = divide(excess + params.inclinationPpm - 1, params.inclinationPpm);
  let root: CpuCount = 0;
  while (root < cpuCount && root * root < square) root++;
  return root;
}

/** Section 5.1: adds a raw prediction to the window and returns its mean, with halves rounded up. */
export function smoothPrediction(params: Params, state: State, raw: CpuCount): CpuCount {
  while (state.window.length >= params.window) removeAt(state.window, 0);

  let sum: u32 = raw;
  for (const earlier of state.window) sum = checked(sum + earlier, U32_MAX);
  const count = state.window.length + 1;
  append(state.window, raw, MAX_WINDOW);
  return checked(divide(sum + divide(count, 2), count), MAX_CPUS);
}

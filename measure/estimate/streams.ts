// An address that moves steadily from sample to sample is a stream, and its speed is traffic.
import { groupBy } from "../../model/basics/group-by.js";
import { sum } from "../../model/basics/statistics.js";
import type { AddressSpace } from "./address-space.js";
import { addressOf, Loops, type Operand } from "./operands.js";
import { REGISTERS, type Sample } from "./samples.js";

type Range = readonly [start: number, end: number];

/**
 * Over this many samples within this span of a burst, an address goes one way, at speeds within this ratio.
 * Such a window is tried at every stride.
 */
const STEADY = { samples: 4, stride: 2, span: 24, ratio: 2 };
/** No core streams faster than the most, so such an address is skipping lines. */
const STREAM_GBPS = { least: 0.1, most: 100 };
const LARGEST_SCALE = 8;
/** Random addresses look steady now and then, but not in this share of a burst. */
const LEAST_STEADY_SHARE = 0.25;
/** A guest is told the whole of a cache that it shares, and a burst is too short to sweep more. */
const CACHE_BYTES = { least: 16 << 20, most: 32 << 20 };
const RIP = REGISTERS.indexOf("RIP");

function isSteady(
  window: readonly Sample[],
  valueIn: (sample: Sample) => number,
  leastGbps: number,
): boolean {
  const direction = Math.sign(valueIn(window[1]) - valueIn(window[0]));
  let [slowest, fastest] = [Infinity, 0];
  for (let index = 1; index < window.length; index++) {
    const [before, after] = [window[index - 1], window[index]];
    const gbps = (direction * (valueIn(after) - valueIn(before))) / (after.timeNs - before.timeNs);
    if (!(gbps >= leastGbps && gbps <= STREAM_GBPS.most)) return false;
    slowest = Math.min(slowest, gbps);
    fastest = Math.max(fastest, gbps);
  }
  return fastest <= STEADY.ratio * slowest;
}

/** No address moves unless a register does, and that is cheaper to ask than what the code is. */
function hasSteadyRegister(window: readonly Sample[]): boolean {
  const leastGbps = STREAM_GBPS.least / LARGEST_SCALE;
  return REGISTERS.some((_, index) => isSteady(window, ({ registers }) => registers[index], leastGbps));
}

/** Each byte counts once, however many operands pass over it. */
function bytesCovered(ranges: readonly Range[]): number {
  let [bytes, reached] = [0, -Infinity];
  for (const [start, end] of ranges.toSorted(([a], [b]) => a - b)) {
    bytes += Math.max(end - Math.max(start, reached), 0);
    reached = Math.max(reached, end);
  }
  return bytes;
}

function windowsOf(series: readonly Sample[]): Sample[][] {
  const windows: Sample[][] = [];
  for (let first = 0; first + STEADY.samples <= series.length; first += STEADY.stride) {
    const window = series.slice(first, first + STEADY.samples);
    if (window[STEADY.samples - 1].position - window[0].position <= STEADY.span) windows.push(window);
  }
  return windows.filter(hasSteadyRegister);
}

/** Deals out what an operand passed over between two samples, evenly to the steps between them. */
function sweep(swept: Range[][], operand: Operand, from: Sample, to: Sample): void {
  const [start, steps] = [addressOf(operand, from), to.position - from.position];
  const stride = (addressOf(operand, to) - start) / steps;
  for (let step = 0; step < steps; step++) {
    const low = start + step * stride + Math.min(stride, 0);
    swept[from.position + step].push([low, low + Math.abs(stride)]);
  }
}

/** A thread's traffic while it runs. It is 0 unless the burst swept more than a cache holds. */
export function estimateGbps(
  samples: readonly Sample[],
  space: Pick<AddressSpace, "code" | "holds">,
  cacheBytes: number,
  loops: Loops = new Loops(),
): number {
  /** From each sample to the next. */
  const swept = samples.slice(1).map((): Range[] => []);
  // A register may serve another purpose elsewhere, so the samples at one instruction are a series too.
  const series = [samples, ...groupBy(samples, ({ registers }) => registers[RIP]).values()];
  for (const window of series.flatMap(windowsOf)) {
    for (const operand of loops.operandsAt(window[1].registers[RIP], space)) {
      if (!isSteady(window, (sample) => addressOf(operand, sample), STREAM_GBPS.least)) continue;
      if (![window[0], window[STEADY.samples - 1]].every((end) => space.holds(addressOf(operand, end))))
        continue;
      for (const [index, sample] of window.slice(1).entries()) sweep(swept, operand, window[index], sample);
    }
  }
  if (swept.filter((ranges) => ranges.length > 0).length <= LEAST_STEADY_SHARE * swept.length) return 0;
  if (bytesCovered(swept.flat()) < Math.min(Math.max(cacheBytes, CACHE_BYTES.least), CACHE_BYTES.most))
    return 0;
  return sum(swept.map(bytesCovered)) / (samples[samples.length - 1].timeNs - samples[0].timeNs);
}

import type { Cores } from "../host/machine/cores.js";
import { InconclusiveError } from "../model/basics/errors.js";
import { printable } from "../model/basics/safe-text.js";
import { type Counter, type Counters, spellingsOf } from "./choose-counters.js";
import { isPerCore } from "./per-core.js";
import { withCores } from "./stat/core-rows.js";
import { EventIndex } from "./stat/event-index.js";
import { scanStatFile } from "./stat/scan.js";
import { isInBytes, type Reading, seriesOf } from "./stat/series.js";
import { trafficUnits } from "./traffic-unit.js";

export interface Counts {
  readonly bufferFull: number;
  readonly traffic: number;
}

/** The flags with which `perf stat` writes the file that `readCounts` reads. */
export function countingFlags(counters: Counters, file: string): string[] {
  return ["-x", ";", "-o", file, ...spellingsOf(counters).flatMap((spelling) => ["-e", spelling])];
}

/**
 * `cores` is for a file with a row for each CPU. Doubts about the unit of traffic are kept apart,
 * since a load of known traffic has no use for them.
 */
export async function readCounts(
  file: string,
  counters: Counters,
  warnings: Set<string>,
  cores?: Cores,
  unitWarnings?: Set<string>,
): Promise<Counts> {
  const { blocks } = await scanStatFile(file, /$^/);
  const index = new EventIndex("perf stat", blocks);
  const frames = [{ run: 1, rows: withCores(blocks[0].rows, cores) }];
  const total = (sum: readonly Counter[], reading: Reading): number => {
    const series = seriesOf(sum, frames, index, reading);
    if (series.failure !== undefined) throw new InconclusiveError(printable(series.failure));
    // A count of 0 in one measurement is no news; in all of them, the caller says so.
    if (series.counts[0] !== 0) for (const warning of series.warnings) warnings.add(printable(warning));
    return Number(series.counts[0]);
  };
  const units = trafficUnits(counters.traffic, counters, (event) => isInBytes(event, frames, index));
  for (const warning of units.warnings) unitWarnings?.add(warning);
  return {
    bufferFull: total(counters.full, {
      isPerCore: cores && ((event) => isPerCore(event, counters.platform)),
    }),
    traffic: total(counters.traffic, { units }),
  };
}

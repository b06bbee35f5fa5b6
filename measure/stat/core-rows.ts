import type { StatRow } from "../../formats/perf/stat-row.js";
import type { Cores } from "../../host/machine/cores.js";
import { highestOfEachCore, summedOverThreads } from "../per-core.js";

const REMEDY = "mlb platforms NAME prints a command whose output does";
const PLACE_OF_CORE = /-C\d+$/;

/** Gives each row of a CPU its core. */
export function withCores(rows: StatRow[], cores: Cores | undefined): StatRow[] {
  if (cores === undefined) return rows;
  return rows.map((row) =>
    row.place.startsWith("CPU") ? { ...row, core: cores.coreOf(Number(row.place.slice(3))) } : row,
  );
}

/** One frame's rows of an event that counts for a whole core, so that they add up to each core once. */
export function oncePerCore(rows: readonly StatRow[], warn: (message: string) => void): StatRow[] {
  const placed = highestOfEachCore(
    rows.filter(({ core }) => core !== undefined),
    ({ core, event, cgroup }) => `${core}\0${event}\0${cgroup}`,
    ({ value }) => (typeof value === "number" ? value : -1),
  );
  const others = rows
    .filter(({ core }) => core === undefined)
    .map((row) => {
      const { event, place, cpuCount, value } = row;
      if (typeof value !== "number") return row;
      if (!PLACE_OF_CORE.test(place) || !cpuCount) {
        warn(summedOverThreads(event, REMEDY));
        return row;
      }
      if (cpuCount === 1) return row;
      warn(
        `${event} counts for a whole core, so each core's row is divided by its threads, as in perf's ` +
          "metrics; that is too low where a thread was idle, and mlb platforms NAME prints a command that is exact",
      );
      return { ...row, value: value / cpuCount };
    });
  return [...placed, ...others];
}

// What templates/report/*.js draw.

import { printable } from "../../model/basics/safe-text.js";
import { formatEstimate } from "../../model/basics/statistics.js";
import type { Comparison } from "../../model/simulator/compare.js";
import { shortName } from "./column.js";
import type { Column, History } from "./history.js";

const MAX_BARS = 40;

export interface Report {
  readonly title: string;
  readonly note?: string;
  readonly history: History;
  /** Absent for a replay, which has no consequences to compare. */
  readonly comparison?: Comparison;
}

interface Bars {
  readonly heading: string;
  readonly axis: string;
  readonly caption: string;
  readonly bars: readonly { name: string; series: string; value: number; ci95: number; text: string }[];
}

function shownOf(total: number): string {
  return total > MAX_BARS ? ` The first ${MAX_BARS} of ${total} names are shown.` : "";
}

function runtimeBars({ policies, seeds }: Comparison): Bars {
  const finished = policies.every(({ tasks }) => tasks.every((task) => task.runtimeSeconds !== null));
  const bars = policies.flatMap(({ policy, tasks }) =>
    tasks.slice(0, MAX_BARS).flatMap(({ name, count, runtimeSeconds, stretch, gain }) => {
      const value = finished ? runtimeSeconds : stretch;
      if (value === null) return [];
      const saved = policy === "cfs" ? "" : `, gain ${formatEstimate(gain, 1, 100)}%`;
      const text = `${formatEstimate(value, finished ? 1 : 3)}${finished ? " s" : ""}${saved}`;
      const label = `${shortName(name)}${count > 1 ? ` ×${count}` : ""}`;
      return [{ name: label, series: policy, value: value.mean, ci95: value.ci95 ?? 0, text }];
    }),
  );
  const method =
    seeds.length === 1
      ? "One seed; --seeds N gives confidence intervals."
      : `Means of ${seeds.length} seeds, with 95% confidence intervals.`;
  return {
    heading: "Simulated runtime under each policy",
    axis: finished ? "runtime (s)" : "seconds taken for each second of solo work",
    caption: `${method} Gain is the time saved against cfs.${shownOf(policies[0].tasks.length)}`,
    bars,
  };
}

function cpuTimeBars({ cpuSeconds }: History): Bars {
  const bars = [...cpuSeconds]
    .sort(([, a], [, b]) => b - a)
    .slice(0, MAX_BARS)
    .map(([name, value]) => ({
      name: shortName(name),
      series: "recorded",
      value,
      ci95: 0,
      text: `${value.toFixed(1)} s`,
    }));
  return {
    heading: "CPU time by task name",
    axis: "CPU time (s)",
    caption: `A replay is open loop, so it has no policies to compare.${shownOf(cpuSeconds.size)}`,
    bars,
  };
}

/** Each CPU's cache, as it last was, where some domain has more than one. */
function llcsOf({ domains }: History): [cpu: number, llc: number][] {
  const inDomains = [...domains.values()].map(
    (columns) =>
      new Map(columns.flatMap(({ placement }) => placement.cpus.map(({ cpu, llc }) => [cpu, llc]))),
  );
  return inDomains.some((llcs) => new Set(llcs.values()).size > 1)
    ? inDomains.flatMap((llcs) => [...llcs])
    : [];
}

export function pageData({ title, note = "", history, comparison }: Report): object {
  const labels = new Map<string, number>();
  const indexOf = (label: string): number => labels.get(label) ?? labels.set(label, labels.size).size - 1;
  // A CPU is [cpu, label, intensity, label, intensity, …]: this is nearly all of a large page.
  const packed = ({ counts, placement: { intensive, cpus } }: Column): object => ({
    ...counts,
    intensive,
    cpus: cpus.map(({ cpu, lanes }) => [
      cpu,
      ...lanes.flatMap((lane) => [indexOf(lane.label), lane.intensity]),
    ]),
    // By label, of the tasks that slept.
    awake: Object.fromEntries(
      cpus
        .flatMap(({ lanes }) => lanes)
        .filter((lane) => lane.awakePercent < 100)
        .map((lane) => [indexOf(lane.label), lane.awakePercent]),
    ),
  });
  const domains = [...history.domains]
    .sort(([a], [b]) => a - b)
    .map(([domain, columns]) => ({ domain, columns: columns.map(packed) }));
  return {
    title: printable(title),
    note: printable(note),
    policies: [...history.policies].map((policy) => policy.map(printable)),
    fields: [...history.fields],
    stride: history.stride,
    domains,
    llcs: llcsOf(history),
    labels: [...labels.keys()],
    totals: comparison === undefined ? cpuTimeBars(history) : runtimeBars(comparison),
  };
}

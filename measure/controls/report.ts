import { formatTable } from "../../host/text-layout.js";
import type { JudgedLevel, Judgement } from "./judge.js";
import { LOADS } from "./loads.js";

const SUMMARIES = {
  passed: "The counters pass.",
  failed: "The counters FAIL.",
  inconclusive: "The traffic passes, but the level could not be checked.",
} as const;

const grouped = (count: number): string => count.toLocaleString("en-US");

export function describeLevel({ alonePpm, withCachedPpm }: JudgedLevel): string | undefined {
  if (alonePpm === undefined || withCachedPpm === undefined) return undefined;
  const [alone, both] = [alonePpm, withCachedPpm].map((ppm) => (ppm / 1e6).toFixed(3));
  return `${alone} for the streaming reads, and ${both} with the cache-resident loop added`;
}

export function findingsOf({ trafficFindings, levelFinding }: Judgement): string[] {
  return [...trafficFindings, ...(levelFinding === undefined ? [] : [levelFinding])];
}

/** Measured against expected, and what follows from it. */
export function formatControls(judgement: Judgement): string {
  const { result, loads, level } = judgement;
  const rows = loads.map(({ expected, traffic, bufferFull, verdict, residency }, at) => [
    `${LOADS[at].title}${residency ? ` (${grouped(residency.bytes / 1024)} KiB)` : ""}`,
    grouped(expected),
    grouped(traffic),
    expected === 0 ? "-" : (traffic / expected).toFixed(2),
    grouped(bufferFull),
    verdict,
  ]);
  const levels = describeLevel(level);
  return [
    formatTable([["load", "expected lines", "traffic", "ratio", "buffer full", "verdict"], ...rows]),
    "",
    ...(levels === undefined ? [] : [`The level is ${levels}: ${level.verdict}.`]),
    ...findingsOf(judgement).map((finding) => `- ${finding}`),
    SUMMARIES[result],
  ].join("\n");
}

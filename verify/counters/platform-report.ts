import { formatTable } from "../../host/text-layout.js";
import { shellQuote } from "../../model/basics/safe-text.js";
import type { PerfEvent, Platform } from "../../model/contention/platforms.js";
import { perfSpelling } from "./event-name.js";

function describeCurve({ constants }: Platform): string {
  if (constants === undefined) return "uncalibrated";
  return `${constants.inclinationPpm / 1e6} n² + ${constants.baselinePpm / 1e6}`;
}

function describeEvent(event: PerfEvent): string {
  return `${event.name}${event.standIn ? " (a stand-in)" : ""}`;
}

export function formatPlatforms(platforms: readonly Platform[], detected: Platform | undefined): string {
  const rows = platforms.map((platform) => [
    platform === detected ? "*" : "",
    platform.name,
    platform.description,
    describeCurve(platform),
    describeEvent(platform.fullEvent),
  ]);
  const table = formatTable([["", "name", "CPU", "level", "buffer-full event"], ...rows], "left");
  return `${table}\n\n${detected === undefined ? "None is for this machine's CPU." : "* this machine's CPU"}`;
}

export function describePlatform(platform: Platform): string {
  const { name, description, trafficEvent, fullEvent } = platform;
  const events = shellQuote([trafficEvent, fullEvent].map(perfSpelling).join(","));
  return formatTable(
    [
      ["name", name],
      ["description", description],
      ["level", describeCurve(platform)],
      ["traffic", describeEvent(trafficEvent)],
      ["buffer full", describeEvent(fullEvent)],
      ["to count them", `perf stat -a -I 1000 -e ${events} -o stat.txt`],
    ],
    "left",
  );
}

import { SIBLING_THREADS } from "../formats/perf/sibling-threads.js";
import { formatTable } from "../host/text-layout.js";
import { shellQuote } from "../model/basics/safe-text.js";
import { omissionsOf } from "../model/contention/events.js";
import type { PerfEvent, Platform } from "../model/contention/platforms.js";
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

/** For an event of the whole core, `mlb metrics` needs a row for each CPU, and the threads of each core. */
function countingCommand({ trafficEvent, fullEvent }: Platform): string {
  const events = shellQuote([trafficEvent, fullEvent].map(perfSpelling).join(","));
  if (!fullEvent.perCore) return `perf stat -a -I 1000 -e ${events} -o stat.txt`;
  return (
    `sed 's/^/${SIBLING_THREADS}/' /sys/devices/system/cpu/cpu*/topology/thread_siblings_list >stat.txt && ` +
    `perf stat -a -A -I 1000 -e ${events} --append -o stat.txt`
  );
}

export function describePlatform(platform: Platform): string {
  const { name, description, trafficEvent, fullEvent } = platform;
  const omissions = omissionsOf(trafficEvent.name);
  return formatTable(
    [
      ["name", name],
      ["description", description],
      ["level", describeCurve(platform)],
      ["traffic", describeEvent(trafficEvent)],
      ...(omissions.length > 0 ? [["it leaves out", omissions.join(", ")]] : []),
      ["buffer full", `${describeEvent(fullEvent)}${fullEvent.perCore ? ", once for each core" : ""}`],
      ["to count them", countingCommand(platform)],
    ],
    "left",
  );
}

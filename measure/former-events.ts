// A traffic event that an earlier release built in is still read, with a word on what it lacks.
import { FORMER_EVENTS, omissionsOf, type PerfEvent } from "../model/contention/events.js";
import { PLATFORMS, type Platform } from "../model/contention/platforms.js";
import { isWanted, perfSpelling, type WantedEvent, wantedByName, wantedFromPlatform } from "./event-name.js";

export function formerEventsOf(event: PerfEvent): PerfEvent[] {
  return FORMER_EVENTS.filter(({ current }) => perfSpelling(current) === perfSpelling(event)).map(
    ({ former }) => former,
  );
}

/** A platform's event in a saved file, which may be older than that event. */
export function wantedNowOrFormerly(event: PerfEvent): WantedEvent {
  const events = [event, ...formerEventsOf(event)];
  return { label: event.name, names: events.flatMap((each) => wantedFromPlatform(each).names) };
}

/** Zen 5's former event is still the best that Zen 4 has, so only the platform can tell that it is outdated. */
function outdatedEvents(platform: Platform | undefined): WantedEvent[] {
  const retired = FORMER_EVENTS.map(({ former }) => former).filter(
    (former) => !PLATFORMS.some(({ trafficEvent }) => trafficEvent === former),
  );
  const replaced = platform === undefined ? [] : formerEventsOf(platform.trafficEvent);
  return [...retired.map(({ name }) => wantedByName(name)), ...replaced.map(wantedFromPlatform)];
}

/** In a sum, the other events may make up for it. */
export function formerEventWarnings(traffic: readonly WantedEvent[], platform?: Platform): string[] {
  const found = outdatedEvents(platform).find(
    (former) => traffic.length === 1 && traffic[0].names.some((name) => isWanted(former, name)),
  );
  if (found === undefined) return [];
  return [
    `${found.label} leaves out ${omissionsOf(found.label).join(" and ")}, so a streaming task may look idle; ` +
      "mlb platforms NAME gives the event that has replaced it",
  ];
}

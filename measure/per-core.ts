// Some buffer-full events count for a whole core on each of its threads, so a sum of CPUs has them twice.
// Like the kernel, mlb takes each core's highest count: a thread does not count while it is halted.
import { PLATFORMS, type Platform } from "../model/contention/platforms.js";
import { isWanted, type WantedEvent, wantedByName, wantedFromPlatform } from "./event-name.js";

const PER_CORE = PLATFORMS.flatMap(({ fullEvent }) =>
  fullEvent.perCore ? wantedByName(fullEvent.name) : [],
);

/** For its own event a platform has the last word, since its constants were fitted to that way of counting. */
export function isPerCore({ names }: WantedEvent, platform: Platform | undefined): boolean {
  const is = (event: WantedEvent): boolean => names.some((name) => isWanted(event, name));
  if (platform !== undefined && is(wantedFromPlatform(platform.fullEvent)))
    return platform.fullEvent.perCore === true;
  return PER_CORE.some(is);
}

/** The item with the highest count of each core. */
export function highestOfEachCore<Item>(
  items: Iterable<Item>,
  coreOf: (item: Item) => number | string,
  countOf: (item: Item) => number,
): Item[] {
  const highest = new Map<number | string, Item>();
  for (const item of items) {
    const other = highest.get(coreOf(item));
    if (other === undefined || countOf(item) > countOf(other)) highest.set(coreOf(item), item);
  }
  return [...highest.values()];
}

export function summedOverThreads(label: string, remedy: string): string {
  return (
    `${label} counts for a whole core, and the file does not say which CPUs share one, ` +
    `so with SMT its sum is up to twice too high; ${remedy}`
  );
}

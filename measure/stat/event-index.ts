import type { StatRow } from "../../formats/perf/stat-row.js";
import { InputError } from "../../model/basics/errors.js";
import { printable } from "../../model/basics/safe-text.js";
import { CORE_TYPE, type EventName, isWanted, parseEventName, type WantedEvent } from "../event-name.js";
import type { Block } from "./scanner.js";

const LISTED_EVENTS = 40;

/** The events of one file, each parsed once. */
export class EventIndex {
  readonly #names = new Map<string, EventName>();
  readonly #matches = new Map<WantedEvent, Set<string>>();

  constructor(
    readonly fileName: string,
    blocks: readonly Block[],
  ) {
    for (const { event } of blocks.flatMap(({ rows }) => rows))
      if (!this.#names.has(event)) this.#names.set(event, parseEventName(event));
  }

  /** The file's spellings of an event. */
  matches(wanted: WantedEvent): ReadonlySet<string> {
    let matches = this.#matches.get(wanted);
    if (matches === undefined) {
      matches = new Set(
        [...this.#names].filter(([, name]) => isWanted(wanted, name)).map(([event]) => event),
      );
      this.#matches.set(wanted, matches);
    }
    return matches;
  }

  nameOf({ event }: StatRow): EventName {
    return this.#names.get(event) ?? parseEventName(event);
  }

  isHybrid(): boolean {
    return (
      new Set([...this.#names.values()].map(({ pmu }) => pmu).filter((pmu) => CORE_TYPE.test(pmu))).size > 1
    );
  }

  has(wanted: WantedEvent): boolean {
    return this.matches(wanted).size > 0;
  }

  /** The rows of one frame that add up to the event: one spelling of it for each PMU. */
  select(wanted: WantedEvent, frameRows: readonly StatRow[]): StatRow[] {
    const matches = this.matches(wanted);
    const nameOf = (row: StatRow): EventName => this.nameOf(row);
    let rows = frameRows.filter(({ event }) => matches.has(event));
    for (const narrower of ["modifiers", "pmu"] as const) {
      // Beside the event itself, cycles:u or cpu_core/cycles/ is a part of it.
      const whole = rows.filter((row) => nameOf(row)[narrower] === "");
      if (whole.length > 0) rows = whole;
    }
    const other = rows.find((row) => nameOf(row).modifiers !== nameOf(rows[0]).modifiers);
    if (other !== undefined) {
      throw new InputError(
        `${this.fileName}:${other.line}: ${wanted.label} could be ${printable(rows[0].event)} or ` +
          `${printable(other.event)}; name one of them, with its modifier`,
      );
    }
    const spellings = new Map(rows.map((row) => [nameOf(row).pmu, row.event]));
    return rows.filter((row) => spellings.get(nameOf(row).pmu) === row.event);
  }

  /** For a message about an event that is not there. */
  describe(): string {
    const events = [...this.#names.keys()];
    const more = events.length > LISTED_EVENTS ? ` and ${events.length - LISTED_EVENTS} more` : "";
    return `${printable(events.slice(0, LISTED_EVENTS).join(", "))}${more}`;
  }
}

import { printable } from "../../model/basics/safe-text.js";
import { refuse } from "../../model/basics/value-checks.js";
import type { Platform } from "../../model/contention/platforms.js";
import { type EventName, isWanted, parseEventName, type WantedEvent, wantedByName } from "../event-name.js";
import { isPerCore } from "../per-core.js";
import { linesPerCount, type TrafficUnits } from "../traffic-unit.js";

export const SWITCH_EVENT = "mlb_switch";
const SWITCH_EVENTS = [SWITCH_EVENT, "sched:sched_switch", "context-switches"];
const MAX_EVENTS = 1000;

/** Each quantity is the sum of its events. */
export interface WantedCounters {
  readonly traffic: readonly WantedEvent[];
  readonly full: readonly WantedEvent[];
  readonly platform?: Platform;
  readonly units: TrafficUnits;
  /** The recording need not have the buffer-full event. */
  readonly isFullOptional?: boolean;
}

export interface Roles {
  readonly isTraffic: boolean;
  /** Of a traffic event. */
  readonly linesPerCount: number;
  readonly isFull: boolean;
  readonly isPerCore: boolean;
  readonly isSwitch: boolean;
}

function isExactly({ names }: WantedEvent, found: EventName): boolean {
  return names.some(
    ({ pmu, base, modifiers }) => pmu === found.pmu && base === found.base && modifiers === found.modifiers,
  );
}

/** What each event of a recording stands for, settled when it first appears. */
export class EventRoles {
  readonly seen = new Map<string, Roles>();
  /** For each wanted event and PMU, the one spelling that is added up. */
  readonly #chosen = new Map<WantedEvent, Map<string, string>>();

  constructor(readonly counters: WantedCounters) {}

  of(event: string): Roles {
    let roles = this.seen.get(event);
    if (roles === undefined) {
      const { traffic, full, platform, units } = this.counters;
      if (this.seen.size >= MAX_EVENTS) refuse("event", `there are more than ${MAX_EVENTS} different ones`);
      const terms = traffic.filter((wanted) => this.#claims(event, wanted, full));
      roles = {
        isTraffic: terms.length > 0,
        linesPerCount: linesPerCount(units, terms[0]),
        isFull: full.filter((wanted) => this.#claims(event, wanted, traffic)).length > 0,
        isPerCore: isPerCore(wantedByName(event), platform),
        isSwitch: SWITCH_EVENTS.includes(parseEventName(event).base),
      };
      this.seen.set(event, roles);
    }
    return roles;
  }

  /** The recording's own names for the events that have a role. */
  eventsThat(hasRole: (roles: Roles) => boolean): string[] {
    return [...this.seen].filter(([, roles]) => hasRole(roles)).map(([event]) => event);
  }

  has(wanted: WantedEvent): boolean {
    return this.#chosen.has(wanted);
  }

  #claims(event: string, wanted: WantedEvent, otherRole: readonly WantedEvent[]): boolean {
    const name = parseEventName(event);
    if (!isWanted(wanted, name)) return false;
    // Of faults and faults:u, each keeps to its own counter.
    if (otherRole.some((other) => isExactly(other, name)) && !isExactly(wanted, name)) return false;
    const spellings = this.#chosen.get(wanted) ?? new Map<string, string>();
    const rival = spellings.get(name.pmu);
    if (rival === undefined) {
      this.#chosen.set(wanted, spellings.set(name.pmu, event));
      return true;
    }
    const rivalName = parseEventName(rival);
    if (rivalName.modifiers === name.modifiers || isExactly(wanted, rivalName)) return false;
    return refuse(
      "event",
      printable(`${wanted.label} could be ${rival} or ${event}; name one of them, with its modifier`),
    );
  }
}

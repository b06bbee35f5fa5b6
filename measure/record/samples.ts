// A sample holds what a CPU counted since its last sample. One is taken at every context switch,
// so all of that belongs to the task that the sample names.

import type { ScriptLine } from "../../formats/perf/script-line.js";
import { refuse, wholeNumber } from "../../model/basics/value-checks.js";
import { LAST_CPU } from "../../model/core/policy.js";
import { U53_MAX } from "../../model/core/subset.js";
import { MAX_PID } from "../../model/schema/catalogue.js";
import type { EventRoles } from "./event-roles.js";
import type { Ledger, Slice } from "./ledger.js";

const KEPT_NAMES = 10_000;

interface CpuState {
  slice?: Slice;
  tid?: number;
  /** Who is known to be on the CPU, for a last sample that comes without a tid. */
  running?: Slice["task"];
  /** The next sample covers the lost ones too, whoever they belonged to. */
  hasLost?: boolean;
  /** What counts of less than a cache line have left over. */
  partOfLine?: number;
}

export class SampleReader {
  readonly cpus = new Map<number, CpuState>();
  lost = 0;
  latestNs = 0;
  readonly #tasks = new Map<number, Slice["task"]>();
  #first: ScriptLine | undefined;

  constructor(
    readonly roles: EventRoles,
    readonly ledger: Ledger,
  ) {}

  /** Nanoseconds from the first sample. */
  timeOf({ seconds, nanoseconds }: ScriptLine): number {
    if (this.#first === undefined) return 0;
    return (seconds - this.#first.seconds) * 1e9 + nanoseconds - this.#first.nanoseconds;
  }

  add(line: ScriptLine): void {
    if (line.event.startsWith("PERF_RECORD_")) {
      this.#addRecord(line);
      return;
    }
    const state = this.#stateOf(line);
    const slice = this.#sliceOf(line, state);
    const { isTraffic, linesPerCount, isFull, isPerCore, isSwitch } = this.roles.of(line.event);
    if (isSwitch) state.running = undefined;
    if (!isTraffic && !isFull) return;
    if (line.period === undefined) refuse("period", "the line has none; add it to perf script -F");
    const count = wholeNumber(line.period, "period", 0, U53_MAX);
    if (isTraffic) {
      const lines = count * linesPerCount + (state.partOfLine ?? 0);
      state.partOfLine = lines % 1;
      this.ledger.add(slice, "traffic", Math.floor(lines));
    }
    if (isFull) this.ledger.add(slice, isPerCore ? "coreFull" : "bufferFull", count);
  }

  #stateOf({ cpu, tid }: ScriptLine): CpuState {
    wholeNumber(tid, "tid", -1, MAX_PID);
    const state = this.cpus.get(wholeNumber(cpu, "cpu", 0, LAST_CPU)) ?? {};
    this.cpus.set(cpu, state);
    return state;
  }

  /** Later versions of perf forget a thread's name when it exits, and call it ":tid" in its last samples. */
  #taskOf({ tid, comm }: ScriptLine): Slice["task"] {
    const known = this.#tasks.get(tid);
    if (known !== undefined && (comm === known.comm || comm === `:${tid}`)) return known;
    if (this.#tasks.size >= KEPT_NAMES) this.#tasks.clear();
    const task = { pid: tid, comm };
    this.#tasks.set(tid, task);
    return task;
  }

  #addRecord(line: ScriptLine): void {
    if (line.event === "PERF_RECORD_LOST") {
      this.lost += Number(/lost (\d+)/.exec(line.rest)?.[1] ?? 1);
      this.#stateOf(line).hasLost = true;
    } else if (line.event === "PERF_RECORD_EXIT" && line.tid > 0) {
      this.#stateOf(line).running = this.#taskOf(line);
      // A record's own time is not checked, and may be anything.
      this.ledger.addExit(line.tid, this.latestNs);
    }
  }

  /** The lines of one sample share its time and its tid. */
  #sliceOf(line: ScriptLine, state: CpuState): Slice {
    this.#first ??= line;
    const fromNs = state.slice?.toNs ?? 0;
    const toNs = Math.max(this.timeOf(line), fromNs);
    if (state.slice?.toNs === toNs && state.tid === line.tid) return state.slice;
    if (line.tid >= 0) state.running = line.tid === 0 ? undefined : this.#taskOf(line);
    state.slice = { cpu: line.cpu, fromNs, toNs, task: state.hasLost ? undefined : state.running };
    state.tid = line.tid;
    state.hasLost = false;
    this.latestNs = Math.max(this.latestNs, toNs);
    this.ledger.add(state.slice, "runtimeNs", toNs - fromNs);
    return state.slice;
  }
}

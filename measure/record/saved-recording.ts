import {
  isContinuation,
  SCRIPT_COMMAND,
  type ScriptLine,
  ScriptLineParser,
} from "../../formats/perf/script-line.js";
import type { TraceWriter } from "../../formats/trace/write.js";
import { InputError } from "../../model/basics/errors.js";
import { printable } from "../../model/basics/safe-text.js";
import { refuse } from "../../model/basics/value-checks.js";
import { type WantedEvent, wantedByName } from "../event-name.js";
import { formerEventWarnings } from "../former-events.js";
import { summedOverThreads } from "../per-core.js";
import { EventRoles, type WantedCounters } from "./event-roles.js";
import { Ledger } from "./ledger.js";
import type { Timing } from "./live.js";
import { IntervalOutput, type Recording } from "./output.js";
import { SampleReader } from "./samples.js";
import { ScriptHeader } from "./script-header.js";

/** Without a timer, a task is sampled only when it switches out, however long it has run. */
const OPEN_INTERVALS = 1000;
const MAX_STEP_BACK_NS = 1e9;

export const RECIPE = `perf record -a -e '{sched:sched_switch,TRAFFIC,FULL}:S', then ${SCRIPT_COMMAND}`;

function checkEvents({ roles, latestNs }: SampleReader, name: string): void {
  const { seen: events, counters } = roles;
  if (latestNs === 0)
    throw new InputError(`${name}: holds no samples that span any time; make it with ${RECIPE}`);
  const lacking = (sum: readonly WantedEvent[], remedy: string): string[] =>
    sum.filter((wanted) => !roles.has(wanted)).map(({ label }) => `${label}; ${remedy}`);
  const hasSwitch = [...events.values()].some(({ isSwitch }) => isSwitch);
  const [missing] = [
    ...lacking(counters.traffic, "name the traffic event with --traffic-event"),
    ...(counters.isFullOptional
      ? []
      : lacking(counters.full, "name the buffer-full event with --full-event")),
    ...(hasSwitch ? [] : [`a context switch, so nothing says which task ran when; make it with ${RECIPE}`]),
  ];
  if (missing === undefined) return;
  throw new InputError(
    printable(`${name}: has no sample of ${missing}. It has ${[...events.keys()].slice(0, 20).join(", ")}`),
  );
}

/** The lines of one `perf script`, on their way to becoming intervals. */
export class SavedRecording {
  readonly #header = new ScriptHeader();
  readonly #parser = new ScriptLineParser();
  readonly #output: IntervalOutput;
  readonly #samples: SampleReader;
  #startNs: number | undefined;
  #hasHeader = false;

  constructor(
    counters: WantedCounters,
    writer: Pick<TraceWriter, "interval">,
    { intervalNs, limitNs }: Timing,
  ) {
    this.#output = new IntervalOutput(writer, this.#header.cores);
    const ledger = new Ledger(intervalNs, limitNs, (page, endNs, durationNs) =>
      this.#output.write(page, endNs, durationNs, this.#header.topology(this.#samples.cpus.keys()), {
        cpu: (cpu, domain) => this.#header.factsOf(cpu, domain),
      }),
    );
    this.#samples = new SampleReader(new EventRoles(counters), ledger);
  }

  get hasSamples(): boolean {
    return this.#startNs !== undefined;
  }

  /** Whether it has seen nothing that a later line could depend on. */
  get isBlank(): boolean {
    return !this.hasSamples && !this.#hasHeader && !this.#parser.isInName;
  }

  /** An aside is perf script's, but is no sample. */
  add(text: string): "sample" | "aside" | "unknown" {
    const line = this.#parser.parse(text);
    if (line !== undefined) {
      const { ledger } = this.#samples;
      if (!line.event.startsWith("PERF_RECORD_")) this.#checkTime(line);
      this.#samples.add(line);
      ledger.closeUpTo(this.#samples.latestNs - OPEN_INTERVALS * ledger.intervalNs);
      return "sample";
    }
    if (!text.startsWith("#")) return this.#parser.isInName || isContinuation(text) ? "aside" : "unknown";
    this.#hasHeader = true;
    this.#header.add(text, this.#samples);
    return "aside";
  }

  check(name: string): void {
    checkEvents(this.#samples, name);
  }

  finish(): Recording {
    const { ledger, latestNs, roles, lost } = this.#samples;
    ledger.finish(latestNs);
    const { traffic, full } = roles.counters;
    const summary = this.#output.summary({ traffic, full: full.filter((event) => roles.has(event)) }, lost);
    const summed = roles.eventsThat(
      ({ isFull, isPerCore }) => isFull && isPerCore && this.#header.cores.isEmpty,
    );
    const doubts = [
      ...this.#header.warnings(),
      ...summed.map((event) => summedOverThreads(printable(event), "perf script --header -I does")),
      ...formerEventWarnings(
        roles.eventsThat(({ isTraffic }) => isTraffic).map(wantedByName),
        roles.counters.platform,
      ),
    ];
    return { ...summary, warnings: [...summary.warnings, ...doubts] };
  }

  #checkTime(line: ScriptLine): void {
    const { latestNs, cpus, ledger } = this.#samples;
    const [timeNs, printedNs] = [this.#samples.timeOf(line), line.seconds * 1e9 + line.nanoseconds];
    this.#startNs ??= printedNs;
    // Samples stray a little out of order, but not to 0, and not within one CPU.
    const printedLatestNs = this.#startNs + latestNs;
    const isBackOnCpu = timeNs < (cpus.get(line.cpu)?.slice?.toNs ?? 0);
    const isStep = this.#startNs === 0 || printedNs < printedLatestNs / 2;
    if ((printedNs === 0 && printedLatestNs > 0) || (isBackOnCpu && isStep))
      refuse(
        "time",
        "it runs backwards, as with perf script --deltatime, whose rounded steps do not add up to the time; " +
          "leave that flag out, and import each recording on its own",
      );
    if (timeNs - latestNs < -MAX_STEP_BACK_NS)
      refuse("time", "it runs backwards; import each recording on its own");
    if (timeNs - latestNs > OPEN_INTERVALS * ledger.intervalNs)
      refuse("time", `it jumps ahead by more than ${OPEN_INTERVALS} intervals`);
  }
}

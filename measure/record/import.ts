import { OtherInput } from "../../formats/other-input.js";
import { missingField, SCRIPT_COMMAND, scriptLandmark } from "../../formats/perf/script-line.js";
import { inputName } from "../../host/input/decode.js";
import { type PrefixedLine, readPrefixedLines } from "../../host/input/prefixed-lines.js";
import { InputError } from "../../model/basics/errors.js";
import { shown } from "../../model/basics/safe-text.js";
import type { Interval } from "../../model/records/types.js";
import type { WantedCounters } from "./event-roles.js";
import type { Timing } from "./live.js";
import type { Recording } from "./output.js";
import { RECIPE, SavedRecording } from "./saved-recording.js";

/** A trace whose first header is written. */
export interface TraceParts {
  interval(interval: Interval): void;
  /** Writes another header, so that what follows starts afresh. */
  nextPart(source: string): void;
}

interface Part {
  readonly source: string;
  readonly recording: SavedRecording;
  /** Only one part can be written as it comes. */
  readonly waiting: Interval[];
}

const MAX_PARTS = 10_000;

function describeMissing(field: string): string {
  const remedy =
    field === "cpu"
      ? "so nothing says where a task ran; record with perf record -a or --sample-cpu, and print"
      : "so print them";
  return `the samples have no ${field === "cpu" ? "CPU" : field} column, ${remedy} with ${SCRIPT_COMMAND}`;
}

/** Sorts a file's lines by the rank or host that printed them, since each has its own clock and CPUs. */
class ScriptImport {
  readonly #name: string;
  readonly #other: OtherInput;
  readonly #parts = new Map<string, Part>();
  readonly #skipped = { count: 0, first: 0 };
  #firstSource: string | undefined;
  #incomplete: string | undefined;
  #line = 0;

  constructor(
    path: string,
    readonly counters: WantedCounters,
    readonly trace: TraceParts,
    readonly timing: Timing,
  ) {
    this.#name = inputName(path);
    this.#other = new OtherInput(path, "script");
  }

  add(lines: readonly PrefixedLine[]): void {
    this.#atLine(() => {
      for (const line of lines) this.#addLine(line);
    });
  }

  finish(): Recording {
    const sampled = [...this.#parts.values()].filter(({ recording }) => recording.hasSamples);
    if (sampled.length === 0) throw this.#refusal();
    const isFirst = ({ source }: Part): number => Number(source === this.#firstSource);
    const parts = sampled.sort((a, b) => isFirst(b) - isFirst(a));
    const recordings = parts.map((part) => this.#finishPart(part, parts.length > 1));
    const warnings = [
      ...new Set(recordings.flatMap((recording) => recording.warnings)),
      ...this.#warnings(parts),
    ];
    const total = (key: "intervals" | "lost"): number => recordings.reduce((sum, each) => sum + each[key], 0);
    return { intervals: total("intervals"), lost: total("lost"), warnings };
  }

  #addLine({ line, source, text, whole }: PrefixedLine): void {
    this.#line = line;
    const part = this.#parts.get(source) ?? this.#newPart(source);
    const kind = part.recording.add(text);
    if (!part.recording.isBlank && this.#parts.set(source, part).size > MAX_PARTS)
      throw new InputError(`the lines have more than ${MAX_PARTS} different prefixes`);
    if (part.recording.hasSamples) this.#firstSource ??= source;
    if (kind === "sample") return;
    this.#other.see(whole, line);
    if (kind === "aside") return;
    if (this.#skipped.count++ === 0) this.#skipped.first = line;
    const field = this.#incomplete === undefined ? missingField(text) : undefined;
    if (field !== undefined) this.#incomplete = `${this.#name}:${line}: ${describeMissing(field)}`;
  }

  #newPart(source: string): Part {
    const waiting: Interval[] = [];
    const interval = (closed: Interval): void =>
      source === this.#firstSource ? this.trace.interval(closed) : void waiting.push(closed);
    return { source, waiting, recording: new SavedRecording(this.counters, { interval }, this.timing) };
  }

  #finishPart({ source, recording, waiting }: Part, isOneOfMany: boolean): Recording {
    recording.check(isOneOfMany ? `${this.#name}: ${shown(source)}` : this.#name);
    const summary = this.#atLine(() => recording.finish());
    if (source !== this.#firstSource) this.trace.nextPart(source);
    for (const interval of waiting) this.trace.interval(interval);
    return summary;
  }

  #refusal(): InputError {
    const nothing = `${this.#name}: holds no samples; make it with ${RECIPE}${this.#other.beginning()}`;
    return this.#other.refusal() ?? new InputError(this.#incomplete ?? nothing);
  }

  #warnings(parts: readonly Part[]): string[] {
    const { count, first } = this.#skipped;
    const sources =
      `the lines have ${parts.length} sources, which are kept apart: each has a header of its own ` +
      `in the trace, and the first is ${shown(parts[0].source)}`;
    return [
      parts.length > 1 ? sources : [],
      count > 0 ? `${this.#name}:${first}: the line is not a sample, and was left out (${count} in all)` : [],
      this.#other.complaint() ?? [],
    ].flat();
  }

  #atLine<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw error instanceof InputError
        ? new InputError(`${this.#name}:${this.#line}: ${error.message}`)
        : error;
    }
  }
}

/** Turns saved `perf script` output into intervals. `-` is standard input. */
export async function importScript(
  path: string,
  counters: WantedCounters,
  trace: TraceParts,
  timing: Timing,
): Promise<Recording> {
  const script = new ScriptImport(path, counters, trace, timing);
  for await (const lines of readPrefixedLines(path, scriptLandmark)) script.add(lines);
  return script.finish();
}

// When a reader finds nothing of its own in a file, this says what the file holds instead.

import { inputName } from "../host/input/decode.js";
import { InputError } from "../model/basics/errors.js";
import { printable, shellQuote, shown } from "../model/basics/safe-text.js";
import { SCRIPT_COMMAND } from "./perf/script-line.js";
import { statLandmarks } from "./perf/stat-landmark.js";

type Kind = "trace" | "report" | "script" | "stat" | "record";

const HEAD_LENGTH = 1000;
const QUOTED_LINES = 8;
const QUOTED_LENGTH = 200;

const SIGNS: readonly [Kind, RegExp][] = [
  ["trace", /"mlbTrace" *:/],
  [
    "report",
    /# (?:Samples: +\S+ +of events? |Total Lost Samples|Overhead |Children +Self)|\d\.\d\d% .{0,120} \[[.k]\] \S/,
  ],
  [
    "script",
    /\d\.\d{6}(?:\d{3})?: {1,32}(?:\d{1,20} {1,200})?(?:\S{1,200}:(?: |$)|PERF_RECORD_)|\d +\[\d{3,}\] +\d[\d. ]*(?:\S*:|$)|\d +[a-z]\S{0,200}: $/,
  ],
  ["record", /\[ perf record: Captured and wrote/],
];

const COMPLAINT = new RegExp(
  [
    String.raw`\bError:\s*$`,
    "Access to performance monitoring|You may not have permission to collect|No permission to (?:enable|read)",
    "event syntax error|[Ii]nvalid or unsupported event|Unable to find (?:PMU|event)|Cannot find (?:PMU|metric)",
    String.raw`The sys_perf_event_open\(\) syscall returned|The \S+ event is not supported|No supported events found`,
    "Workload failed|Problems finding threads|Too many events are opened|Error: +(?:unknown|switch|option) ",
    String.raw`perf\S*:? (?:command )?not found|is not a perf-command|Usage: perf `,
    String.raw`failed to open \S*\.data|incompatible file format|zero-sized (?:data|file)|data size field is 0`,
    "Samples for .{1,200} do not have|not owned by current user or root|file has no samples",
  ].join("|"),
);

function describe(kind: Kind, path: string): string {
  const file = shellQuote(path);
  return {
    trace: `is a trace of mlb's; read it with mlb replay ${file}`,
    report:
      "is the output of perf report, which has neither counts nor times; " +
      `give mlb metrics the output of perf stat, or mlb record --from that of ${SCRIPT_COMMAND}`,
    script: `is the output of perf script; read it with mlb record --from ${file} --out TRACE`,
    stat: `is the output of perf stat; read it with mlb metrics ${file}`,
    record: `holds the messages of perf record, and not its samples; give mlb record --from the output of ${SCRIPT_COMMAND}`,
  }[kind];
}

/** Is shown the lines that a reader has no use for. */
export class OtherInput {
  readonly #findStatLandmark = statLandmarks();
  #found: { readonly kind: Kind; readonly line: number } | undefined;
  #complaint: { readonly line: number; readonly lines: string[] } | undefined;
  #firstText: string | undefined;

  constructor(
    readonly path: string,
    /** What the reader itself reads. */
    readonly own?: Kind,
  ) {}

  see(whole: string, line: number): void {
    const text = whole.slice(0, HEAD_LENGTH);
    if (text.trim() === "") return;
    this.#firstText ??= text.trim();
    if (this.#complaint === undefined && COMPLAINT.test(text)) this.#complaint = { line, lines: [] };
    if (this.#complaint !== undefined && line < this.#complaint.line + QUOTED_LINES)
      this.#complaint.lines.push(text.slice(0, QUOTED_LENGTH).trimEnd());
    // perf record's messages may stand above anything.
    if (this.#found !== undefined && this.#found.kind !== "record") return;
    const kind =
      SIGNS.find(([, sign]) => sign.test(text))?.[0] ??
      (this.own !== "stat" && this.#findStatLandmark(text) ? "stat" : undefined);
    if (kind !== undefined && kind !== this.own) this.#found = { kind, line };
  }

  /** The error that perf printed into the file, if it did. */
  complaint(): string | undefined {
    if (this.#complaint === undefined) return undefined;
    const quoted = this.#complaint.lines.map((text) => `\n  ${printable(text.replaceAll("\t", " "))}`);
    return `${inputName(this.path)}:${this.#complaint.line}: perf failed, and said:${quoted.join("")}`;
  }

  refusal(): InputError | undefined {
    const found = this.#found;
    const kind = found && `${inputName(this.path)}:${found.line}: ${describe(found.kind, this.path)}`;
    const message = [kind, this.complaint()].filter((part) => part !== undefined).join("\n");
    return message === "" ? undefined : new InputError(message);
  }

  /** To end a message with, when nothing is recognised. */
  beginning(): string {
    return this.#firstText === undefined ? "" : `. It begins: ${shown(this.#firstText)}`;
  }
}

/** For the lines of a file that was refused as a trace before any header. */
export function refusalAsTrace(
  path: string,
  lines: readonly string[],
  firstLine: number,
): InputError | undefined {
  if (lines.some((text) => text.includes('"mlbTrace"'))) return undefined;
  const other = new OtherInput(path, "trace");
  for (const [index, text] of lines.entries()) other.see(text, firstLine + index);
  return other.refusal();
}

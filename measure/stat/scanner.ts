import { stripVTControlCharacters } from "node:util";
import { siblingThreadsIn } from "../../formats/perf/sibling-threads.js";
import { parseJsonRow } from "../../formats/perf/stat-json.js";
import { plainNumber } from "../../formats/perf/stat-number.js";
import {
  JSON_ROW,
  MAX_ROW_LENGTH,
  type RowParser,
  type Scope,
  type StatRow,
  TIME,
} from "../../formats/perf/stat-row.js";
import { parseTextRow } from "../../formats/perf/stat-text.js";
import { Cores } from "../../host/machine/cores.js";

/** The rows between two of perf's own headings. */
export interface Block {
  readonly rows: StatRow[];
  /** The rank or host that the lines' prefix names, if any. */
  readonly source: string;
  /** By its title, "Performance counter stats for". A block that has one is one run. */
  readonly scope?: Scope;
  elapsedSeconds?: number;
  /** As the last list of sibling threads above it gives them. */
  cores?: Cores;
}

const TITLE = /Performance counter stats for(?<cpus> '(?:system wide'|CPU\(s\) ))?/;
const ELAPSED = /^\s*(\d+[.,\u066b]\d+)(?: +\+- +\S+)? +seconds time elapsed/;
const COMMENT_OR_COMMAND = /^\s*#|\bperf\S* +stat\b|\s(-e|--event)[ =]/;
/** The first part of a row that a line break in a thread's name has cut in two. */
const BEFORE_NAME_ENDS = new RegExp(String.raw`^\s*${TIME}.{1,32}$|"thread" : ".{0,16}$`, "s");

/** Reads the lines of one source, in order. */
export class Scanner {
  readonly blocks: Block[];
  readonly doubtfulLines: number[] = [];
  rowCount = 0;
  lastCertainLine = 0;
  #isInTable = false;
  #cores: Cores | undefined;
  #rowsBeforeCores = 0;
  #cutRow: string | undefined;
  #jsonObject: string | undefined;

  constructor(
    readonly source: string,
    readonly ofInterest: RegExp,
    readonly parseCsvRow: RowParser,
  ) {
    this.blocks = [{ rows: [], source }];
  }

  /** Whether it has seen nothing that a later line could depend on. */
  get isBlank(): boolean {
    return (
      this.rowCount === 0 &&
      !this.#isInTable &&
      (this.#cutRow ?? this.#jsonObject ?? this.#cores) === undefined
    );
  }

  add(rawText: string, line: number): void {
    if (rawText.length > MAX_ROW_LENGTH) {
      // A JSON array on one line, or else a long command.
      if (!JSON_ROW.test(rawText)) return;
      for (const part of rawText.split("}")) if (part.length < MAX_ROW_LENGTH) this.add(part, line);
      return;
    }
    const text = rawText.includes("\x1b") ? stripVTControlCharacters(rawText) : rawText;
    const objects = JSON_ROW.test(text) ? text.split(/(?<=\}),? ?(?=\{"[a-z-]+" ?:)/) : [];
    if (objects.length > 1) for (const object of objects) this.add(object, line);
    else if (!this.#isHeading(text) && !this.#isCore(text)) this.#addRow(this.#joinJson(text), line);
  }

  #isHeading(text: string): boolean {
    const title = TITLE.exec(text);
    const elapsed = ELAPSED.exec(text);
    if (title === null && elapsed === null && !text.startsWith("# started on")) return false;
    if (elapsed !== null) this.blocks[this.blocks.length - 1].elapsedSeconds = plainNumber(elapsed[1]);
    if (this.blocks.at(-1)?.rows.length === 0) this.blocks.pop();
    const scope = title === null ? undefined : title.groups?.cpus ? "system" : "task";
    this.blocks.push({ rows: [], source: this.source, scope, cores: this.#cores });
    this.#isInTable = title !== null;
    return true;
  }

  #isCore(text: string): boolean {
    const threads = siblingThreadsIn(text);
    if (threads === undefined) return false;
    // A list that follows rows is of another run, and perhaps of another machine.
    if (this.#cores === undefined || this.rowCount > this.#rowsBeforeCores) this.#cores = new Cores();
    this.#rowsBeforeCores = this.rowCount;
    this.#cores.addList(threads);
    this.blocks[this.blocks.length - 1].cores ??= this.#cores;
    return true;
  }

  /** A formatter such as jq spreads each object over several lines. */
  #joinJson(text: string): string {
    if (text.trim() === "{") this.#jsonObject = "";
    else if (this.#jsonObject === undefined) return text;
    const object = `${this.#jsonObject}${text.trim()}`;
    const goesOn = /^\s*(["{]|$)/.test(text) && object.length < MAX_ROW_LENGTH;
    this.#jsonObject = goesOn ? object : undefined;
    if (goesOn) return "";
    return text.trim().startsWith("}") ? object : text;
  }

  #parse(text: string): StatRow | undefined {
    if (JSON_ROW.test(text)) return parseJsonRow(text);
    const csv = this.parseCsvRow(text);
    if (csv?.isCertain) return csv;
    // With tabs or spaces for a separator, the oldest layout is also a text row.
    return csv !== undefined && !this.#isInTable ? csv : parseTextRow(text);
  }

  #parseWhole(text: string): StatRow | undefined {
    const row = this.#parse(text);
    if (row?.time !== undefined) {
      this.#cutRow = undefined;
      return row;
    }
    const joined = this.#cutRow === undefined ? "" : `${this.#cutRow}\n${text}`;
    this.#cutRow = [text, joined].find((part) => BEFORE_NAME_ENDS.test(part));
    const mended = joined === "" ? undefined : this.#parse(joined);
    if (mended?.thread?.includes("\n")) return mended;
    return this.#cutRow === text ? undefined : row;
  }

  /** A name with a comma in it looks like an event and its cgroup, until it is asked for. */
  #withWholeName(row: StatRow): StatRow {
    const event = `${row.event},${row.cgroup}`;
    return row.cgroup !== "" && this.ofInterest.exec(event)?.[0] === event
      ? { ...row, event, cgroup: "" }
      : row;
  }

  #addRow(text: string, line: number): void {
    if (text.trim() === "") return;
    const row = this.#parseWhole(text);
    if (row !== undefined) {
      const isCertain = row.isCertain || this.#isInTable;
      if (isCertain) this.lastCertainLine = line;
      this.blocks[this.blocks.length - 1].rows.push(
        Object.assign(this.#withWholeName(row), { isCertain, line }),
      );
    } else if (this.ofInterest.test(text) && !COMMENT_OR_COMMAND.test(text)) {
      this.doubtfulLines.push(line);
    } else {
      return;
    }
    this.rowCount++;
  }
}

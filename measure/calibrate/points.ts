// A table of points measured elsewhere, as people and spreadsheets write one.

import { OtherInput } from "../../formats/other-input.js";
import { DIGIT_MARK } from "../../formats/perf/stat-number.js";
import { inputName } from "../../host/input/decode.js";
import { readLines } from "../../host/input/lines.js";
import type { Core } from "../../model/balancer/shipped-core.js";
import { InputError } from "../../model/basics/errors.js";
import { shown } from "../../model/basics/safe-text.js";
import { refuse, wholeNumber } from "../../model/basics/value-checks.js";
import type { CalibrationPoint } from "../../model/contention/calibration.js";
import { MAX_CPUS } from "../../model/core/policy.js";
import { U32_MAX, U53_MAX } from "../../model/core/subset.js";

const MAX_POINTS = 100_000;
const MAX_LINE_LENGTH = 10_000;
const COPIES_TITLES = ["n", "copies", "streams", "stressors"];
const EXPECTED = "a column n, and a column level or levelPpm, or two called bufferFull and traffic";
const GROUPED = new RegExp(String.raw`^\d{1,3}(${DIGIT_MARK}\d{3})+$`);

interface Layout {
  readonly separator: string;
  readonly titles: readonly string[];
}

function cellsOf(text: string, separator: string): string[] {
  const cells = [""];
  let isQuoted = false;
  for (const character of separator === " " ? text.trim().replace(/\s+/g, " ") : text) {
    if (character === '"') isQuoted = !isQuoted;
    else if (character === separator && !isQuoted) cells.push("");
    else cells[cells.length - 1] += character;
  }
  return cells.map((cell) => cell.trim());
}

function titleOf(cell: string): string {
  const title = cell
    .toLowerCase()
    .replace(/[^a-z]/g, "")
    .replace(/^contention/, "");
  return COPIES_TITLES.includes(title) ? "n" : title;
}

/** The layout that a line sets, if it is the row of titles or a first row of two bare numbers. */
function layoutOf(text: string): (Layout & { readonly isTitles: boolean }) | undefined {
  for (const separator of ["\t", ";", "|", " ", ","]) {
    const cells = cellsOf(text.replace(/^\s*#/, ""), separator);
    const titles = cells.map(titleOf);
    const has = (title: string): boolean => titles.includes(title);
    // After "n, level" the spaces are only padding.
    if (separator === " " && cells.some((cell) => /^,|,$/.test(cell))) continue;
    if (has("n") && (has("level") || has("levelppm") || (has("bufferfull") && has("traffic"))))
      return { separator, titles, isTitles: true };
    if (cells.length === 2 && /^\s*"?\d/.test(text) && cells.every((cell) => /^[\d.,e+-]+$/i.test(cell)))
      return { separator, titles: ["n", "level"], isTitles: false };
  }
  return undefined;
}

function decimal(cell: string, field: string): number {
  if (/^(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i.test(cell)) return Number(cell.replace(",", "."));
  return refuse(field, `expected a number that is not negative, found ${shown(cell)}`);
}

/** A count has no decimals, so here 1,234 and 1.234 are both grouped digits. */
function count(cell: string, field: string, max: number): number {
  return wholeNumber(decimal(GROUPED.test(cell) ? cell.replace(/\D/g, "") : cell, field), field, 0, max);
}

function pointOf(text: string, { separator, titles }: Layout, core: Core): CalibrationPoint {
  const cells = cellsOf(text, separator);
  if (cells.slice(titles.length).some((cell) => cell !== ""))
    throw new InputError(
      `has ${cells.length} cells, and the table ${titles.length}; with decimal commas, ` +
        "separate the cells by ;",
    );
  const cell = (title: string): string => {
    if (titles.indexOf(title) !== titles.lastIndexOf(title)) refuse(title, "the table has two such columns");
    return cells[titles.indexOf(title)] ?? "";
  };
  const copies = count(cell("n"), "n", MAX_CPUS);
  if (titles.includes("levelppm"))
    return { copies, level: count(cell("levelppm"), "levelPpm", U32_MAX) / 1e6 };
  if (titles.includes("level")) {
    const level = decimal(cell("level"), "level");
    if (level > U32_MAX / 1e6)
      refuse("level", `${level} is above ${U32_MAX / 1e6}; if it is in millionths, call the column levelPpm`);
    return { copies, level };
  }
  const traffic = count(cell("traffic"), "traffic", U53_MAX);
  if (traffic === 0) refuse("traffic", "is 0, which gives no level");
  return {
    copies,
    level: core.contentionLevel(count(cell("bufferfull"), "bufferFull", U53_MAX), traffic) / 1e6,
  };
}

/** `-` is standard input. */
export async function readPoints(path: string, core: Core): Promise<CalibrationPoint[]> {
  const name = inputName(path);
  const points: CalibrationPoint[] = [];
  const other = new OtherInput(path);
  let layout: Layout | undefined;
  const addLine = (text: string): void => {
    if (text.length > MAX_LINE_LENGTH)
      throw new InputError(`the line is longer than ${MAX_LINE_LENGTH} characters`);
    // Empty rows, and Markdown's rules and fences.
    if (/^([\s,;|:"-]*|```\w*)$/.test(text)) return;
    const found = layout === undefined || /[a-df-z]/i.test(text) ? layoutOf(text) : undefined;
    layout = found ?? layout;
    if (found?.isTitles || /^\s*#/.test(text)) return;
    if (layout !== undefined) points.push(pointOf(text, layout, core));
    // Words above the table are its caption, but numbers there would be points that were left out.
    else if (!/\p{L}/u.test(text)) throw new InputError(`expected titles above the numbers: ${EXPECTED}`);
    if (points.length > MAX_POINTS) throw new InputError(`the table has more than ${MAX_POINTS} points`);
  };
  const refusal = (message: string): InputError =>
    new InputError([message, other.refusal()?.message ?? []].flat().join("\n"));
  for await (const { firstLine, lines } of readLines(path)) {
    if (points.length === 0) for (const [index, text] of lines.entries()) other.see(text, firstLine + index);
    for (const [index, text] of lines.entries()) {
      try {
        addLine(text);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        throw refusal(`${name}:${firstLine + index}: ${error.message}`);
      }
    }
  }
  if (points.length === 0) throw refusal(`${name}: holds no points; expected a table with ${EXPECTED}`);
  return points;
}

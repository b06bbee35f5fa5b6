import type { Absence } from "./stat-row.js";

/** Every locale's marks between digits. U+FFFD is a no-break space that was not saved as UTF-8. */
export const DIGIT_MARK = "[.,' \u00a0\u2009\u202f\u2019\u066b\u066c\ufffd]";

/** As a spreadsheet writes a large number: 2.5E+11, or 2,5E+11. */
export const SCIENTIFIC = String.raw`-?\d{1,3}(?:[.,\u066b]\d{1,20})?[Ee][+-]?\d{1,3}`;

const EXPONENT = /^-?\d+(?:\D(\d+))?[Ee]([+-]?\d+)$/;
const MARKS = new RegExp(DIGIT_MARK, "g");
const ENDING = /([.,\u066b])(\d+)$/;

/** A number with no digit grouping, and a decimal point or comma. */
export function plainNumber(text: string): number {
  return Number(text.replace(/[,\u066b]/, "."));
}

/**
 * A count in any locale. perf prints 0, 2 or 6 decimals, and locales group the last digits by
 * 3 or 4, so the length of the last group tells a decimal mark from a grouping one.
 */
function localNumber(text: string): number {
  const ending = ENDING.exec(text);
  if (ending === null) return Number(text.replace(MARKS, ""));
  const [, mark, last] = ending;
  const whole = text.slice(0, ending.index);
  const groups = whole.replace(/^-/, "").split(MARKS);
  const isGrouping =
    (last.length === 3 || last.length === 4) &&
    (groups.length > 1 ? whole.includes(mark) : groups[0].length <= last.length && groups[0] !== "0");
  return Number(`${whole.replace(MARKS, "")}${isGrouping ? "" : "."}${last}`);
}

export function parseValue(text: string): number | Absence {
  if (text === "<not supported>") return "not supported";
  if (text === "<not counted>") return "not counted";
  return EXPONENT.test(text) ? plainNumber(text) : localNumber(text);
}

/** Whether an exponent stands for digits that were not written. */
export function hasLostDigits(text: string): boolean {
  const [, decimals = "", exponent] = EXPONENT.exec(text) ?? [];
  return Number(exponent) > decimals.length && plainNumber(text) !== 0;
}

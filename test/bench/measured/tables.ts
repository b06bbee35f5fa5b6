import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { csvParse } from "d3";

/**
 * The rows of a file, or none if it is not there. `columns` says which are needed, and which of them hold numbers.
 * A row that lacks one is named and left out.
 */
export function readTable(folder: string, file: string, columns: { text?: string[]; numbers: string[] }) {
  const path = join(folder, file);
  if (!existsSync(path)) return [];
  const rows = csvParse(readFileSync(path, "utf8").replace(/^\uFEFF/, ""));
  const missing = [...(columns.text ?? []), ...columns.numbers].filter(
    (name) => !rows.columns.includes(name),
  );
  if (missing.length > 0)
    throw new Error(`${path}:1: expected the comma-separated columns ${missing.join(", ")}`);
  return rows.flatMap((row, index) => {
    const bad = columns.numbers.find((name) => !(Number(row[name]) > 0));
    if (bad === undefined)
      return [{ ...row, ...Object.fromEntries(columns.numbers.map((name) => [name, Number(row[name])])) }];
    console.error(`${path}:${index + 2}: left out, for ${bad} is ${JSON.stringify(row[bad])}`);
    return [];
  });
}

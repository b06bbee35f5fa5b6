const BARS = "▁▂▃▄▅▆▇█";

/** One character, as high as a share from 0 to 1. */
export function barOf(share: number): string {
  return BARS[Math.round(share * (BARS.length - 1))];
}

/** Rows as columns of text, flush right unless `align` says otherwise. */
export function formatTable(rows: readonly (readonly string[])[], align: "left" | "right" = "right"): string {
  const widths = rows[0].map((_, column) =>
    rows.reduce((width, row) => Math.max(width, row[column].length), 0),
  );
  const pad = (cell: string, column: number): string =>
    align === "left" ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

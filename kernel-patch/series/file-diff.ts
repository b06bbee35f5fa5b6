import { structuredPatch } from "diff";

export interface FileChange {
  readonly path: string;
  /** Absent for a new file. */
  readonly before: string | undefined;
  /** Absent for a deleted file. */
  readonly after: string | undefined;
}

export interface FileDiff {
  readonly path: string;
  readonly action: "create" | "delete" | "modify";
  readonly text: string;
  readonly added: number;
  readonly removed: number;
}

/** The nearest line above a hunk that starts a definition, as git shows it. */
function enclosingLine(lines: readonly string[], hunkStart: number): string {
  const line = lines.slice(0, hunkStart - 1).findLast((candidate) => /^[A-Za-z_]/.test(candidate));
  return line === undefined ? "" : ` ${line.slice(0, 80).trimEnd()}`;
}

function range(start: number, count: number): string {
  return `${count === 0 ? start - 1 : start},${count}`;
}

function headerOf({ path, before, after }: FileChange): string[] {
  if (before === undefined) return ["new file mode 100644", "--- /dev/null", `+++ b/${path}`];
  if (after !== undefined) return [`--- a/${path}`, `+++ b/${path}`];
  // An empty file has no hunk, and patch knows it by git's hash of nothing.
  const names = before === "" ? ["index e69de29..0000000"] : [`--- a/${path}`, "+++ /dev/null"];
  return ["deleted file mode 100644", ...names];
}

/** A change in git's format. */
export function diffOf(change: FileChange): FileDiff {
  const { path, before, after } = change;
  const { hunks } = structuredPatch(path, path, before ?? "", after ?? "", undefined, undefined, {
    context: 3,
  });
  const oldLines = before?.split("\n") ?? [];
  const lines = hunks.flatMap(({ oldStart, oldLines: oldCount, newStart, newLines, lines: body }) => [
    `@@ -${range(oldStart, oldCount)} +${range(newStart, newLines)} @@${enclosingLine(oldLines, oldStart)}`,
    ...body,
  ]);
  const count = (sign: string): number => lines.filter((line) => line.startsWith(sign)).length;
  return {
    path,
    action: before === undefined ? "create" : after === undefined ? "delete" : "modify",
    text: [`diff --git a/${path} b/${path}`, ...headerOf(change), ...lines, ""].join("\n"),
    added: count("+"),
    removed: count("-"),
  };
}

const BAR_WIDTH = 28;

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function diffstat(diffs: readonly FileDiff[]): string {
  const sizes = diffs.map(({ added, removed }) => added + removed);
  const largest = Math.max(...sizes);
  const bar = (sign: string, count: number): string =>
    sign.repeat(Math.ceil(count * Math.min(1, BAR_WIDTH / largest)));
  const width = Math.max(...diffs.map(({ path }) => path.length));
  const total = (kind: "added" | "removed"): number => diffs.reduce((sum, diff) => sum + diff[kind], 0);
  const additions = total("added") > 0 ? `, ${counted(total("added"), "insertion")}(+)` : "";
  const removals = total("removed") > 0 ? `, ${counted(total("removed"), "deletion")}(-)` : "";
  return [
    ...diffs.map(({ path, added, removed }, index) => {
      const size = `${sizes[index]}`.padStart(`${largest}`.length);
      return ` ${path.padEnd(width)} | ${size} ${bar("+", added)}${bar("-", removed)}`;
    }),
    ` ${counted(diffs.length, "file")} changed${additions}${removals}`,
    ...diffs
      .filter(({ action }) => action !== "modify")
      .map(({ action, path }) => ` ${action} mode 100644 ${path}`),
  ].join("\n");
}

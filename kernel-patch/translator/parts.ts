// A long translation is saved as one C file for each of the model's, which the main file includes, as kernel/sched/build_policy.c does.
// In memory it is one text, with `#line` where a part begins, so a compiler's messages name the same places either way.

const MARKER = /^#line (\d+) "([\w/]+\.c)"$/;
const INCLUDE = /^#include "(\w+\/\w+\.c)"\r?$/;

export interface SourceLine {
  readonly file: string;
  readonly line: number;
}

export function partMarker(file: string, line = 1): string {
  return `#line ${line} "${file}"\n`;
}

/** The files of a translation's source, by their paths beside the main one. */
export function filesOfSource(source: string, main: string): Map<string, string> {
  const [head, ...rest] = source.split(/^#line 1 "([\w/]+\.c)"\n/m);
  const parts = rest.flatMap((path, index) => (index % 2 === 0 ? [[path, rest[index + 1]] as const] : []));
  const includes = parts.map(([path]) => `#include "${path}"\n`).join("");
  return new Map([[main, parts.length > 0 ? `${head}\n${includes}` : head], ...parts]);
}

/** One text of such files, which may have been edited. */
export function sourceOfFiles(main: string, read: (path: string) => string): string {
  const lines = read(main).split(/(?<=\n)/);
  const partAt = (index: number): string | undefined =>
    INCLUDE.exec(lines[index]?.replace(/\n$/, "") ?? "")?.[1];
  const pieces = lines.map((text, index) => {
    const part = partAt(index);
    if (part !== undefined) return partMarker(part) + read(part).replace(/(?<!\n)$/, "\n");
    return partAt(index - 1) === undefined ? text : partMarker(main, index + 1) + text;
  });
  return pieces.join("");
}

/** Where each line of the one text is in the files. */
export function placesOfLines(source: string, main: string): SourceLine[] {
  let next: SourceLine = { file: main, line: 1 };
  return source.split("\n").map((text) => {
    const place = next;
    const marker = MARKER.exec(text);
    next = marker ? { file: marker[2], line: Number(marker[1]) } : { ...place, line: place.line + 1 };
    return place;
  });
}

// Finds the checks in generated C, also after an edit by hand. Nothing else in it says `unlikely`.
const CHECK = /\bif \((?:unlikely\(|\w+_(?:fails|overspends|interrupted)(?:_\d+)?\(watch,)[^;]*;/g;
const CHARGE = /\bwatch->spent[^;]*;/g;
const HELPER =
  /^static (?:__always_inline|noinline) bool\s+\w+_(?:fails|overspends|interrupted)(?:_\d+)?\(.*?^\}/gms;
const STAND_IN = /^static struct \w+ \*\s?\w+_no_\w+\(struct \w+ \*watch\)\n.*?^\}/gms;

/** The numbers of the lines that are there only to catch a failure. */
export function checkLinesOf(source: string): ReadonlySet<number> {
  const lineAt = (position: number): number => source.slice(0, position).split("\n").length;
  const matches = [CHECK, CHARGE, HELPER, STAND_IN].flatMap((pattern) => [...source.matchAll(pattern)]);
  return new Set(
    matches.flatMap(({ index, 0: text }) => text.split("\n").map((_, offset) => lineAt(index) + offset)),
  );
}

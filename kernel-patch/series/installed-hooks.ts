import { type Construct, codeUsingMlb, commentsOnMlb, lineRange } from "../anchors/mentions.js";
import type { SourceFile } from "../anchors/source-file.js";
import { checksumOf, type StampedHook } from "./stamp.js";

/** The lines of each hook, or none for one that is not there as it was stamped. */
function findHooks(lines: readonly string[], hooks: readonly StampedHook[]): Construct[] {
  const mentions = lines.flatMap((line, at) => (/mlb/i.test(line) ? [at] : []));
  const taken = new Set<number>();
  return hooks.map(({ checksum, lineCount }) => {
    const first = mentions
      .flatMap((at) => lineRange(Math.max(0, at - lineCount + 1), at))
      .find((at) => !taken.has(at) && checksumOf(lines.slice(at, at + lineCount).join("\n")) === checksum);
    if (first === undefined) return [];
    taken.add(first);
    return lineRange(first, first + lineCount - 1);
  });
}

/** What one of the kernel's own files holds of MLB. */
export class InstalledHooks {
  readonly hooks: readonly StampedHook[];
  /** The first line that uses MLB, as `FILE:LINE`. */
  readonly firstUse: string | undefined;
  private readonly lines: readonly string[];
  private readonly found: readonly Construct[];
  /** What became of the hooks that were edited. */
  private readonly edited: readonly Construct[];
  /** The user's own uses of MLB. */
  private readonly added: readonly Construct[];

  /** Of the `candidates`, each a release's hooks for this file, the first that fits best is taken. */
  constructor(
    readonly file: SourceFile,
    candidates: readonly (readonly StampedHook[])[],
  ) {
    this.lines = file.text.split("\n");
    const [best] = candidates
      .map((hooks) => ({ hooks, found: findHooks(this.lines, hooks) }))
      .sort((a, b) => b.found.flat().length - a.found.flat().length);
    this.hooks = best.hooks;
    this.found = best.found;

    const known = new Set(this.found.flat());
    const isWhole = this.found.every((lines) => lines.length > 0);
    const uses = codeUsingMlb(file);
    const unknown = [...uses, ...(isWhole ? [] : commentsOnMlb(file))]
      .filter((construct) => construct.some((line) => !known.has(line)))
      .sort((a, b) => a[0] - b[0]);
    this.edited = unknown.filter((construct) => !isWhole || construct.some((line) => known.has(line)));
    this.added = unknown.filter((construct) => !this.edited.includes(construct));
    this.firstUse = uses.length === 0 ? undefined : `${file.name}:${uses[0][0] + 1}`;
  }

  /** Where the hooks were edited. A file that has lost all of them was put back, not edited. */
  get edits(): string[] {
    const lost = this.found.filter((lines) => lines.length === 0).length;
    if (this.edited.length > 0) return this.placesOf(this.edited);
    return lost > 0 && lost < this.hooks.length ? [`${this.file.name} (a hook is gone)`] : [];
  }

  get additions(): string[] {
    return this.placesOf(this.added);
  }

  /** Whether these are the hooks that the file has, untouched. */
  hasJust(wanted: readonly StampedHook[]): boolean {
    const key = (hooks: readonly StampedHook[]): string =>
      `${hooks.map(({ definition }) => definition).sort()}`;
    return key(wanted) === key(this.hooks) && this.edits.length === 0 && this.found.flat().length > 0;
  }

  /** The file without its hooks, edited or not, and if asked without the user's own uses of MLB. */
  textWithout(what: "hooks" | "every use"): string {
    const doomed = new Set([...this.found, ...this.edited, ...(what === "hooks" ? [] : this.added)].flat());
    const dropBlanks = (from: number, step: number, count: number): void => {
      let at = from;
      while (doomed.has(at)) at += step;
      const isBlank = (): boolean => this.lines[at] === "" && at < this.lines.length - 1;
      for (let left = count; left > 0 && isBlank(); left--, at += step) doomed.add(at);
    };
    let lastLineHadEnd = true;
    for (const { hook, lines } of this.hooksWithTheirLines()) {
      const last = Math.max(...lines);
      dropBlanks(lines[0], -1, hook.blanksAbove);
      dropBlanks(last, 1, hook.blanksBelow);
      const isLast = lineRange(last, this.lines.length - 2).every((line) => doomed.has(line));
      if (hook.endedLastLine && isLast) lastLineHadEnd = false;
    }
    const text = this.lines.filter((_, at) => !doomed.has(at)).join("\n");
    return lastLineHadEnd ? text : text.replace(/\n$/, "");
  }

  /** An edited hook is taken to be the first edit between its neighbours. */
  private *hooksWithTheirLines(): Generator<{ hook: StampedHook; lines: Construct }> {
    let previous = -1;
    for (const [index, hook] of this.hooks.entries()) {
      const next = this.found.slice(index).flat()[0] ?? this.lines.length;
      const isBetween = ([first]: Construct): boolean => first > previous && first < next;
      const lines = this.found[index].length > 0 ? this.found[index] : this.edited.find(isBetween);
      if (lines === undefined) continue;
      previous = Math.max(...lines);
      yield { hook, lines };
    }
  }

  private placesOf(constructs: readonly Construct[]): string[] {
    const outermost = constructs.filter(
      (lines, index) => !constructs.slice(0, index).some((outer) => outer.includes(lines[0])),
    );
    return outermost.map(
      (lines) => `${this.file.name}:${lines[0] + 1}${lines.length > 1 ? `-${Math.max(...lines) + 1}` : ""}`,
    );
  }
}

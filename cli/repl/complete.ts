import { readdirSync } from "node:fs";
import { type Context, runInContext } from "node:vm";
import { printable } from "../../model/basics/safe-text.js";
import type { Schema } from "../../model/schema/schema.js";
import { BUILT_IN_NAMES } from "../../model/simulator/built-in.js";
import { MACHINE_NAMES } from "../../model/simulator/machines.js";
import { POLICIES } from "../../model/simulator/policies/policy.js";
import { PROGRAMS } from "../../model/simulator/programs.js";

const PROGRAM_NAMES = [...PROGRAMS.keys()];

/** What a function's text argument may be. */
const WORDS = new Map<string, readonly string[]>([
  ...["add", "kill", "sensitivity", "degradation"].map((name) => [name, PROGRAM_NAMES] as const),
  ["policy", POLICIES],
  ["check", ["native", "module"]],
  ["scenario", BUILT_IN_NAMES],
  ["machine", MACHINE_NAMES],
]);
const TAKE_PARAMS = ["set", "sweep"];
const TAKE_PATHS = ["scenario", "machine", "load", "reload", "save", "report", "compare"];

function pathsBeside(start: string): string[] {
  const folder = start.slice(0, start.lastIndexOf("/") + 1);
  return readdirSync(folder || ".", { withFileTypes: true })
    .map((entry) => `${folder}${entry.name}${entry.isDirectory() ? "/" : ""}`)
    .filter((path) => path === printable(path) && !/["'\\]/.test(path));
}

function orNothing(find: () => string[]): string[] {
  try {
    return find();
  } catch {
    return [];
  }
}

/** The completions of the end of a line, and the text that they complete. */
export function complete(line: string, context: Context, { params }: Schema): [string[], string] {
  const matching = (words: readonly string[], start: string): [string[], string] => [
    words.filter((word) => word.startsWith(start)).sort(),
    start,
  ];
  const argument = /(\w+)\([^"'()]*["']([^"']*)$/.exec(line);
  if (argument !== null) {
    const [, name, start] = argument;
    const named = matching(
      TAKE_PARAMS.includes(name) ? params.map((param) => param.name) : (WORDS.get(name) ?? []),
      start,
    );
    return named[0].length > 0 || !TAKE_PATHS.includes(name)
      ? named
      : matching(
          orNothing(() => pathsBeside(start)),
          start,
        );
  }
  const [, owner, start] = /(?:([A-Za-z_$][\w$.]*)\.)?([\w$]*)$/.exec(line) as RegExpExecArray;
  const names = orNothing(() => Object.keys(runInContext(owner ?? "globalThis", context)));
  // Node's own globals would bury ours.
  return matching(owner === undefined ? names.filter((name) => !(name in globalThis)) : names, start);
}

// Whether a build took the hooks in. make will compile a file on request that no kernel would contain.
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { readText } from "../../host/files.js";
import { BYTES } from "../tree/kernel-tree.js";

export const SCHEDULER_FOLDER = "kernel/sched/";

/** Functions of the glue that only the hooks call, by the file of the call. */
function callsOf(hasVeto: boolean): [string, string[]][] {
  return [
    ["kernel/sched/core.c", ["__sched_mlb_account"]],
    ["kernel/sched/fair.c", ["__sched_mlb_trigger", ...(hasVeto ? ["__sched_mlb_vetoes"] : [])]],
  ];
}

/** A thin archive names its members in a table of long names, each with a slash at its end. */
function membersOf(archive: string): string[] {
  return [...readText(archive, BYTES).matchAll(/^(\S+\.o)\/$/gm)].map(([, name]) => name);
}

/** The files whose hooks, or whose part of the glue, the scheduler that was built in `directory` lacks. */
export function filesLeftOut(directory: string, hasVeto: boolean): string[] {
  const folder = join(directory, SCHEDULER_FOLDER);
  const members = membersOf(join(folder, "built-in.a"));
  const stock = members
    .filter((name) => !basename(name).startsWith("mlb"))
    .map((name) => readFileSync(join(folder, name)));
  const isCalled = (symbol: string): boolean => stock.some((object) => object.includes(`${symbol}\0`));
  return [
    ...callsOf(hasVeto).flatMap(([path, calls]) => (calls.every(isCalled) ? [] : [path])),
    ...(members.includes("mlb.o") ? [] : [`${SCHEDULER_FOLDER}mlb.c`]),
  ];
}

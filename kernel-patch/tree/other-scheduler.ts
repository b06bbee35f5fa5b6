import { SourceFile } from "../anchors/source-file.js";
import type { KernelTree } from "./kernel-tree.js";

const TASK_HEADER = "include/linux/sched.h";
const FILES = [TASK_HEADER, "kernel/sched/Makefile", "kernel/sched/sched.h", "init/Kconfig"];

const KNOWN: Readonly<Record<string, string>> = {
  ALT: "BMQ or PDS",
  BMQ: "BMQ",
  PDS: "PDS",
  MUQSS: "MuQSS",
  BFS: "BFS",
};

function notice(file: SourceFile, offset: number, option: string): string {
  const name = option in KNOWN ? `, ${KNOWN[option]}` : "";
  return (
    `${file.name}:${file.lineOf(offset)}: the tree has an alternative scheduler (CONFIG_SCHED_${option}${name}), ` +
    "which replaces the fair scheduler; MLB needs the fair scheduler"
  );
}

/** One of any name shows itself by an option that decides whether a task has a scheduling class. */
function optionAroundSchedClass(file: SourceFile): string | undefined {
  const open: RegExpMatchArray[] = [];
  for (const match of file.code.matchAll(
    /^[ \t]*(?:#\s*(if|endif).*|const struct sched_class\s+\*sched_class;)/gm,
  )) {
    if (match[1] === undefined) break;
    if (match[1] === "if") open.push(match);
    else open.pop();
  }
  for (const { 0: directive, index = 0 } of open) {
    const option = /\bCONFIG_SCHED_(\w+)/.exec(directive)?.[1];
    if (option !== undefined) return notice(file, index, option);
  }
  return undefined;
}

/** Says where the tree offers a scheduler in place of the fair one, if it does. */
export function otherSchedulerIn(tree: KernelTree): string | undefined {
  const fileAt = (path: string): SourceFile =>
    new SourceFile(tree.nameOf(path), tree.readIfPresent(path) ?? "");
  const guard = optionAroundSchedClass(fileAt(TASK_HEADER));
  if (guard !== undefined) return guard;
  for (const file of FILES.map(fileAt)) {
    const match = new RegExp(`\\b(?:CONFIG_|config )SCHED_(${Object.keys(KNOWN).join("|")})\\b`).exec(
      file.code,
    );
    if (match !== null) return notice(file, match.index, match[1]);
  }
  return undefined;
}

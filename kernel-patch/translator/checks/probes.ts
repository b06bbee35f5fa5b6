// The places in the TypeScript that must fail, or draw on the budget, where the C does.
import { relative } from "node:path";
import type { ts } from "ts-morph";
import { placeOf } from "../diagnostics.js";
import type { Program, Rounds } from "../ir.js";
import { expressionsIn } from "../ir-tools.js";
import type { Charge } from "./work.js";

export type Unplaced = { readonly node: ts.Node } & Readonly<
  | { kind: "checked" | "item" | "remove" | "pointer" | "sort" | "action" }
  | { kind: "append"; capacity: number }
  | { kind: "round"; counted: Rounds["counted"]; charge: Charge }
>;

export type Probe = Unplaced & { readonly place: string };

/** The kernel's state file has room for about this much. */
const LONGEST_PLACE = 80;

/** Such as `tasks.ts:23`. It needs no escapes in C. */
export function placeName(directory: string, node: ts.Node): string {
  const { file, line } = placeOf(node.getSourceFile(), node.getStart());
  return `${relative(directory, file).replace(/[^\w./-]/gu, "_")}:${line}`.slice(-LONGEST_PLACE);
}

/** The calls of mlb's helpers that make an action, so that an unsafe one is blamed on the policy's own line. */
export function actionProbes({ routines, directory }: Program, framework: ts.SourceFile): Probe[] {
  return routines
    .flatMap(({ body }) => expressionsIn(body))
    .filter(
      (each) =>
        each.kind === "call" && each.type.kind === "void" && each.routine.node.getSourceFile() === framework,
    )
    .map(({ node }) => ({ kind: "action", node, place: placeName(directory, node) }));
}

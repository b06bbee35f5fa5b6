import { ts } from "ts-morph";
import { type Diagnostic, diagnostic } from "../diagnostics.js";

interface Limit {
  readonly what: string;
  readonly most: number;
  readonly counts: (node: ts.Node) => boolean;
}

function isCallback(node: ts.Node): boolean {
  return ts.isArrowFunction(node) && ts.isCallExpression(node.parent);
}

/** Every stage recurses, and the analysis goes over a loop or a condition several times. */
const LIMITS: readonly Limit[] = [
  { what: "Expressions and statements", most: 200, counts: () => true },
  { what: "Loops", most: 6, counts: (node) => ts.isIterationStatement(node, false) || isCallback(node) },
  {
    what: "The conditions of `?:`",
    most: 4,
    counts: (node) => ts.isConditionalExpression(node.parent) && node.parent.condition === node,
  },
];

export function checkNesting(file: ts.SourceFile): Diagnostic[] {
  const visit = (node: ts.Node, outer: readonly number[]): Diagnostic | undefined => {
    const depths = LIMITS.map(({ counts }, index) => outer[index] + Number(counts(node)));
    const passed = LIMITS.find(({ most }, index) => depths[index] > most);
    if (passed) return diagnostic("too-complex", node, passed.what, passed.most);
    return ts.forEachChild(node, (child) => visit(child, depths));
  };
  const none = LIMITS.map(() => 0);
  return file.statements.flatMap((statement) => visit(statement, none) ?? []);
}

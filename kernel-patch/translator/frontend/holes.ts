// Refused code leaves a hole in the IR. The rest is analysed all the same, so that one run reports every
// problem, but a proof that fails only for the hole's sake is not reported.
import { ts } from "ts-morph";
import type { Diagnostic } from "../diagnostics.js";
import type { Expression } from "../ir.js";
import { BOOLEAN } from "../ir-build.js";
import type { Context } from "./context.js";
import { isAssignment, nodesIn, targetsIn } from "./syntax.js";

const OF_PATHS: readonly string[] = ["missing-return", "unassigned", "fall-through"];

/** A refused condition stands as a named constant, since code is proved for both values of those. */
export function conditionOrHole(context: Context, node: ts.Expression): Expression {
  const constant = { name: "unknown", node, comment: [], value: 1, hex: false, isBoolean: true };
  const unknown: Expression = { kind: "boolean", node, type: BOOLEAN, value: true, constant };
  return context.attempt(() => context.lowerCondition(node), node) ?? unknown;
}

function outermostFunction(node: ts.Node): ts.Node | undefined {
  return ts.findAncestor(node, (each) => each.parent !== undefined && ts.isSourceFile(each.parent));
}

/** The last names of the paths in some code: `count` for `queue.count`, and `tasks` for its length. */
function valuesIn(code: ts.Node): string[] {
  const isOwner = ({ parent, pos }: ts.Node): boolean =>
    ts.isPropertyAccessExpression(parent) && parent.pos === pos && parent.name.text !== "length";
  const paths = nodesIn(code).filter((node) => ts.isIdentifier(node) && node.text !== "length");
  return paths.flatMap((name) => {
    const path = ts.isPropertyAccessExpression(name.parent) && name.parent.name === name ? name.parent : name;
    return isOwner(path) ? [] : [name.getText()];
  });
}

/** The names of which a hole might have proved something, and those that take their values from them. */
function namesInDoubt(owner: ts.Node, holes: readonly ts.Node[]): Set<string> {
  const tells = (hole: ts.Node): readonly ts.Node[] =>
    ts.isVariableStatement(hole) || ts.isReturnStatement(hole)
      ? []
      : ts.isExpressionStatement(hole)
        ? targetsIn(hole)
        : [hole];
  const names = new Set(holes.flatMap(tells).flatMap(valuesIn));
  for (const node of nodesIn(owner)) {
    const [target, source] = isAssignment(node)
      ? [node.left, node.right]
      : ts.isVariableDeclaration(node)
        ? [node.name, node.initializer]
        : [];
    if (target && source && valuesIn(source).some((name) => names.has(name)))
      for (const name of valuesIn(target)) names.add(name);
  }
  return names;
}

/** A refused `return` or `throw` no longer keeps the code after its `if` from what that tests. */
function withGuard(hole: ts.Node): ts.Node[] {
  const guard =
    ts.isReturnStatement(hole) || ts.isThrowStatement(hole)
      ? ts.findAncestor(hole, ts.isIfStatement)
      : undefined;
  return guard ? [hole, guard.expression] : [hole];
}

export function withoutEchoes(errors: readonly Diagnostic[], allHoles: readonly ts.Node[]): Diagnostic[] {
  return errors.filter(({ name, node }) => {
    const owner = node && outermostFunction(node);
    const holes = allHoles.filter((hole) => outermostFunction(hole) === owner);
    if (!node || !owner || holes.length === 0) return true;
    const doubtful = namesInDoubt(owner, holes.flatMap(withGuard));
    return !OF_PATHS.includes(name) && !valuesIn(node).some((each) => doubtful.has(each));
  });
}

import { ts } from "ts-morph";
import type { Block, Expression, Routine, Type, Variable } from "../ir.js";
import { nextId, reference } from "../ir-build.js";
import { isArray } from "../ir-tools.js";
import { bindPattern, declareVariable } from "./bindings.js";
import { commentOf } from "./comments.js";
import { isTopLevel } from "./constants.js";
import { type Caller, type Context, refuse, refuseAgain } from "./context.js";
import { closed, flattened } from "./lifting.js";
import { type FunctionNode, functionOf } from "./syntax.js";
import { lowerType } from "./types.js";

/** A function declaration, or a `const` that holds an arrow. */
type Named = ts.FunctionDeclaration | ts.VariableDeclaration;

function lowerParameter(context: Context, node: ts.ParameterDeclaration): [Variable, Block] {
  const hasOwnDefault = node.initializer && node.getSourceFile() !== context.sources.framework;
  if (node.dotDotDotToken || node.questionToken || hasOwnDefault || node.name.getText() === "this")
    refuse("unsupported-syntax", node, "Write a parameter as `name: Type`, and always pass it.");
  if (!node.type) refuse("missing-type", node.name);
  const type = lowerType(context, node.type);
  if (type.kind === "list")
    refuse("unsupported-type", node.type, "Pass the struct that holds the list, or take a Span to read it.");
  const variable = declareVariable(context, node, type, "parameter");
  const { name } = node;
  return [
    variable,
    ts.isIdentifier(name) ? [] : bindPattern(context, name, reference(name, variable), "const"),
  ];
}

function lowerResult(context: Context, node: ts.TypeNode): Type {
  if (node.kind === ts.SyntaxKind.VoidKeyword) return { kind: "void" };
  const type = lowerType(context, node);
  if (isArray(type)) refuse("unsupported-type", node, "Return the struct that holds the array.");
  return type;
}

function lowerRoutine(context: Context, declaration: Named, node: FunctionNode): Routine {
  const { name: identifier } = declaration;
  const isAsync = ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Async;
  if (!identifier || !node.body || node.asteriskToken || node.typeParameters || isAsync)
    refuse(
      "unsupported-syntax",
      identifier ?? node,
      "Write a plain named function, with a body and no type parameters.",
    );
  const { body: code, type } = node;
  const name = identifier.getText();

  // A fault in the signature must not hide those in the body.
  const lowered = node.parameters.map((parameter) =>
    context.attempt(() => lowerParameter(context, parameter)),
  );
  const declared = type && context.attempt(() => lowerResult(context, type));
  const caller: Caller = { node: declaration, name, returns: declared, isDeclared: declared !== undefined };
  const holes = context.holes.length;
  const body = context.within(caller, () => context.lowerBody(code));
  const parameters = lowered.flatMap((each) => (each ? [each] : []));
  const isUnknown = type ? !declared : !caller.returns && context.holes.length > holes;
  if (parameters.length < lowered.length || isUnknown) refuseAgain(identifier);
  if (caller.returns?.kind === "null") refuse("missing-type", identifier);

  return {
    id: nextId(),
    name,
    node: identifier,
    comment: commentOf(ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration),
    parameters: parameters.map(([variable]) => variable),
    returns: caller.returns ?? { kind: "void" },
    body: flattened([...parameters.flatMap(([, parts]) => parts), ...body]),
  };
}

export function isTopLevelFunction(declaration: ts.Node | undefined): declaration is Named {
  if (!declaration || !functionOf(declaration)) return false;
  return ts.isFunctionDeclaration(declaration)
    ? ts.isSourceFile(declaration.parent)
    : isTopLevel(declaration);
}

/** Lowers a function when it is first called, so that callees are finished before their callers. */
export function lowerFunction(context: Context, declaration: Named): Routine {
  const known = context.routines.get(declaration);
  if (known) return known;
  if (context.begun.has(declaration)) refuseAgain(declaration);
  context.begun.add(declaration);
  const open = lowerRoutine(context, declaration, functionOf(declaration) ?? refuseAgain(declaration));
  const isNested =
    ts.isVariableDeclaration(declaration) && !ts.isSourceFile(declaration.parent.parent.parent);
  const { routine, captured } = isNested ? closed(open) : { routine: open, captured: [] };
  context.captures.set(routine, captured);
  context.routines.set(declaration, routine);
  return routine;
}

/** A call of the function that `callee` names. `argumentsFor` is given the parameters that it declares. */
export function callOf(
  context: Context,
  callee: ts.Expression,
  node: ts.Node,
  argumentsFor: (parameters: readonly Variable[]) => readonly Expression[],
): Expression {
  const routine = calledRoutine(context, callee, node);
  const captured = (context.captures.get(routine) ?? []).map((variable) => reference(node, variable));
  const own = argumentsFor(routine.parameters.slice(0, routine.parameters.length - captured.length));
  return { kind: "call", node, type: routine.returns, routine, args: [...own, ...captured] };
}

function isLocalArrow(declaration: ts.Node | undefined): declaration is ts.VariableDeclaration {
  return (
    declaration !== undefined &&
    ts.isVariableDeclaration(declaration) &&
    functionOf(declaration) !== undefined
  );
}

function calledRoutine(context: Context, callee: ts.Expression, call: ts.Node): Routine {
  const declaration = context.declarationOf(callee);
  if (!isTopLevelFunction(declaration) && !isLocalArrow(declaration)) {
    // A nested `function` is refused where it stands. Any other callee may have a better word on itself.
    if (functionOf(declaration)) refuseAgain(callee);
    context.lowerExpression(callee);
    refuse("closure", callee);
  }
  const start = context.callers.findIndex((caller) => caller.node === declaration);
  if (start >= 0) {
    const cycle = [...context.callers.slice(start), context.callers[start]];
    refuse("recursion", call, cycle.map(({ name }) => name).join(" → "));
  }
  return lowerFunction(context, declaration);
}

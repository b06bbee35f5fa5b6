// The function that an array method is given: written inline, or named.
import { ts } from "ts-morph";
import { contentsOf, effectsOfBlock, overlap } from "../analysis/effects.js";
import type { Block, Expression, Type } from "../ir.js";
import { type Prepared, typeToHold } from "../ir-build.js";
import { expectType } from "./assignability.js";
import { bind } from "./bindings.js";
import { type Caller, type Context, refuse, refuseAgain } from "./context.js";
import { callOf } from "./functions.js";
import { flattened, lift } from "./lifting.js";
import { bare, isInlineFunction, type MethodCall, targetsIn } from "./syntax.js";
import { truthOf } from "./truth.js";
import { lowerType } from "./types.js";

type Inline = ts.ArrowFunction | ts.FunctionExpression;

export function callbackOf(node: MethodCall, mostArguments = 1): ts.Expression {
  if (node.arguments.length === 0 || node.arguments.length > mostArguments)
    refuse("type-mismatch", node, "a call with one callback");
  return node.arguments[0];
}

/** What the callback calls its parameter, for a variable that stands for that. */
export function parameterName(callback: ts.Expression, index: number, otherwise: string): string {
  const node = bare(callback);
  const name = isInlineFunction(node) ? node.parameters.at(index)?.name : undefined;
  return name && ts.isIdentifier(name) ? name.text : otherwise;
}

function bindParameters(context: Context, node: Inline, args: readonly Expression[]): Block {
  if (node.asteriskToken || node.modifiers?.length || node.typeParameters)
    refuse("unsupported-syntax", node, "Write a plain arrow function.");
  const assigned = targetsIn(node.body).map((target) => target.getText());
  return node.parameters.flatMap((parameter, index) => {
    const argument = args.at(index);
    if (!argument || parameter.dotDotDotToken || parameter.initializer)
      refuse("unsupported-syntax", parameter, "A callback takes only the item and its index.");
    const isAssigned = assigned.includes(parameter.name.getText());
    const declared = parameter.type && lowerType(context, parameter.type);
    if (argument.kind !== "variable" || isAssigned || !ts.isIdentifier(parameter.name))
      return bind(context, parameter, argument, isAssigned ? "let" : "const", declared);
    context.locals.set(parameter, declared ? expectType(argument, declared) : argument);
    return [];
  });
}

function soleResult({ body }: Inline): ts.Expression | undefined {
  if (!ts.isBlock(body)) return body;
  const [first] = body.statements;
  return body.statements.length === 1 && ts.isReturnStatement(first) ? first.expression : undefined;
}

/** The statements of a callback, which return its result. */
export function callbackBody(
  context: Context,
  callback: ts.Expression,
  args: readonly Expression[],
): { body: Block; returns: Type } {
  const node = bare(callback);
  if (!isInlineFunction(node) || !ts.isBlock(node.body) || soleResult(node)) {
    const { steps, value } = applyCallback(context, callback, args);
    return { body: [...steps, { kind: "return", value }], returns: typeToHold(value) };
  }
  const { body: block } = node;
  const caller: Caller = {
    node,
    name: "a callback",
    returns: node.type && lowerType(context, node.type),
    isDeclared: node.type !== undefined,
  };
  const body = context.within(caller, () => [
    ...bindParameters(context, node, args),
    ...context.lowerBody(block),
  ]);
  if (!caller.returns && context.holes.some((hole) => ts.findAncestor(hole, (each) => each === node)))
    refuseAgain(node);
  return { body, returns: caller.returns ?? refuse("missing-return", node) };
}

/** A callback's result for these arguments. One that is a single expression is written in place. */
export function applyCallback(
  context: Context,
  callback: ts.Expression,
  args: readonly Expression[],
  wanted?: "truth",
): Prepared {
  const node = bare(callback);
  const result = isInlineFunction(node) && soleResult(node);
  if (result) {
    const steps = bindParameters(context, node, args);
    return { steps, value: wanted ? context.lowerCondition(result) : context.lowerExpression(result) };
  }
  const value = isInlineFunction(node)
    ? lift(context, node, { name: "callback", ...callbackBody(context, node, args) })
    : callNamed(context, node, args);
  return { steps: [], value: wanted ? truthOf(value) : value };
}

function callNamed(context: Context, node: ts.Expression, args: readonly Expression[]): Expression {
  return callOf(context, node, node, (parameters) => {
    if (parameters.length > args.length)
      refuse("type-mismatch", node, `a function of at most ${args.length} parameters`);
    return parameters.map(({ type }, index) => expectType(args[index], type));
  });
}

/** JavaScript's methods read an array's length once, and skip what has gone since. */
export function expectUnchanged(array: Expression, by: Block, callback: ts.Node): void {
  if (overlap(effectsOfBlock(flattened(by)).writes, new Set(contentsOf(array))))
    refuse("changing-array", callback, "changes the array that it is called for");
}

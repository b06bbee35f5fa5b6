import { ts } from "ts-morph";
import type { Block, Rounds } from "../ir.js";
import { isArrayMethod, lowerArray, pinArray } from "./access.js";
import { lowerEffect } from "./assignments.js";
import { bind, elementsOf } from "./bindings.js";
import { type Context, refuse } from "./context.js";
import { type Cursor, loopOver, roundMarker } from "./counting.js";
import { conditionOrHole } from "./holes.js";
import { bare } from "./syntax.js";
import { lowerVariables, roleOf } from "./variables.js";

export function lowerWhile(context: Context, node: ts.WhileStatement | ts.DoStatement): Block {
  const form = ts.isDoStatement(node) ? "do" : "while";
  const rounds: Rounds = { node, counted: "body" };
  const condition = conditionOrHole(context, node.expression);
  const body = [...roundMarker(rounds), ...context.lowerBody(node.statement)];
  return [{ kind: "loop", form, rounds, start: [], condition, step: [], body }];
}

export function lowerFor(context: Context, node: ts.ForStatement): Block {
  const { initializer, incrementor } = node;
  const lowerPart = (part: ts.ForInitializer | undefined): Block => {
    const lower = (code: ts.ForInitializer): Block =>
      ts.isVariableDeclarationList(code) ? lowerVariables(context, code) : lowerEffect(context, code);
    return (part && context.attempt(() => lower(part), part)) ?? [];
  };
  const rounds: Rounds = { node, counted: "body" };
  const start = lowerPart(initializer);
  const condition = node.condition && conditionOrHole(context, node.condition);
  const body = [...roundMarker(rounds), ...context.lowerBody(node.statement)];
  return [{ kind: "loop", form: "for", rounds, start, condition, step: lowerPart(incrementor), body }];
}

function bindRound(
  context: Context,
  list: ts.VariableDeclarationList,
  cursor: Cursor,
  withIndex: boolean,
): Block {
  const [declaration] = list.declarations;
  const role = roleOf(list);
  const item = cursor.item();
  if (!withIndex) return bind(context, declaration, item, role, item.type);
  if (!ts.isArrayBindingPattern(declaration.name) || declaration.name.elements.length > 2)
    refuse("unsupported-syntax", declaration, "Write `for (const [index, item] of items.entries())`.");
  const [index, value] = elementsOf(declaration.name);
  return [
    ...(index ? bind(context, index, cursor.index(), role) : []),
    ...(value ? bind(context, value, item, role, item.type) : []),
  ];
}

export function lowerForOf(context: Context, node: ts.ForOfStatement): Block {
  const { initializer } = node;
  if (!ts.isVariableDeclarationList(initializer) || node.awaitModifier)
    refuse("unsupported-syntax", initializer, "Write `for (const item of items)`.");
  const written = bare(node.expression);
  const withIndex = isArrayMethod(context, written, "entries");
  const source = withIndex ? written.expression.expression : written;
  const pinned = context.attempt(() => pinArray(lowerArray(context, source)), node);
  if (!pinned) {
    // Only for what else is wrong in it.
    context.lowerBody(node.statement);
    return [];
  }
  const loop = loopOver(source, pinned.value, { node, counted: "body" }, (cursor) => [
    ...bindRound(context, initializer, cursor, withIndex),
    ...context.lowerBody(node.statement),
  ]);
  return [...pinned.setUp, loop];
}

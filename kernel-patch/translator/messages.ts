// Every reason to refuse a program or to warn of it, by name. A message says what to write instead.
import type { ts } from "ts-morph";
import {
  asAt,
  asChecked,
  asQuotient,
  mayBe,
  quoted,
  rewritten,
  waysIntoRange,
  withoutShift,
} from "./advice.js";
import { type Range, SAFE, showRange } from "./range.js";

export const MESSAGES = {
  // Syntax outside the subset.
  "no-entry-point": () => "index.ts exports no function. Export those that C is to call.",
  "type-suppression": () =>
    "The translation relies on the type checker. Remove this directive and mend the error.",
  "top-level-code": () =>
    "A file may hold only imports, exports, types, constants and functions. Move this into a function.",
  "outside-import": (node: ts.Node) =>
    `${quoted(node)} is outside the model's folder. Copy what you need into a file there.`,
  "import-cycle": (node: ts.Node) =>
    `${quoted(node)} may have no value yet, for its file imports this one. Move it to a file of constants.`,
  "too-complex": (_: ts.Node, what: string, limit: number) =>
    `${what} nest more than ${limit} deep here. Move a part into a function or a \`const\`.`,
  "mutable-global": () =>
    "There are no mutable globals. Use `const`, or a field of a struct that the caller passes in.",
  "unsupported-syntax": (node: ts.Node, instead: string) =>
    `${quoted(node)} is outside the subset. ${instead}`,
  "unsupported-type": (node: ts.Node, instead: string) => `${quoted(node)} has no C type here. ${instead}`,
  "unknown-name": (node: ts.Node, instead: string) => `${quoted(node)} is not declared here. ${instead}`,
  "type-mismatch": (node: ts.Node, wanted: string) =>
    `${quoted(node)} must be ${wanted}. C converts nothing: use a value of exactly that type.`,
  "missing-type": (node: ts.Node) =>
    `${quoted(node)} needs a type. Annotate it; give a number a range, such as u32 or Int<Min, Max>.`,
  "not-constant": (node: ts.Node) =>
    `${quoted(node)} must be a constant. Use whole numbers, operators and top-level constants.`,
  "not-an-integer": (node: ts.Node) =>
    `${quoted(node)} is not a whole number within ±(2^53-1). A fraction may be compared, ` +
    "or rounded by Math.floor, ceil, round or trunc. To keep one, scale it, say to millionths.",
  division: (node: ts.Node) =>
    `\`/\` gives a fraction in JavaScript. To round it down, write ${asQuotient(node.parent)}; ` +
    "Math.ceil, round and trunc work too.",
  "rounded-fraction": (node: ts.Node, instead: string) =>
    `JavaScript rounds ${quoted(node)} in a way that whole numbers cannot follow. ${instead}`,
  string: () => "There are no strings. Use a member of an enum.",
  closure: () =>
    "A function is no value here. Put it in a `const` or at the top level, and call it or give it to an array method.",
  "captured-assignment": (node: ts.Node) =>
    `This function assigns to ${quoted(node)}, which is declared outside it. Return the value, or write a \`for…of\` loop.`,
  "changing-array": (node: ts.Node, what: string) => `${quoted(node)} ${what}. Do that in a loop of its own.`,
  "may-be-undefined": (node: ts.Node) =>
    `${quoted(node)} may be undefined. Add \`?? 0\` or another default, or put it in a \`const\` and test that.`,
  "null-or-undefined": (node: ts.Node) =>
    `${quoted(node)} tells null from undefined, and C has one NULL. Compare with \`== null\` or \`!= null\`.`,
  class: () => "There are no classes. Use an interface, and functions that take it as a parameter.",
  exception: () =>
    "There are no exceptions. Return an enum member or null, or state a bound with checked(value, MAX).",
  allocation: (node: ts.Node, instead: string) => `${quoted(node)} allocates, and the C cannot. ${instead}`,
  "array-method": (node: ts.Node, instead: string) => `Arrays have no ${quoted(node)} here. ${instead}`,
  truthiness: (node: ts.Node) => `${quoted(node)} is not a boolean. Compare it with \`===\` or \`!==\`.`,
  "nested-assignment": () => "An assignment has no value. Make it a statement of its own.",
  recursion: (_: ts.Node, cycle: string) =>
    `The kernel's stack has no room for recursion (${cycle}). Write a loop.`,
  "reassigned-reference": (node: ts.Node) =>
    `${quoted(node)} holds a struct or an array and cannot be reassigned. ` +
    "Assign to its fields, or use a `let` for a struct.",
  "shrinking-structs": () =>
    "A list of structs only grows, since C may hold pointers into it. Flag the item, or list indices.",
  "copied-struct": () => "C would copy this struct where JavaScript shares it. Append an object literal.",
  "written-table": (node: ts.Node) =>
    `${quoted(node)} is a constant, but something may write to it. Keep what changes in a struct's field.`,
  "duplicate-value": (node: ts.Node) => `${quoted(node)} repeats an earlier value. Give each its own.`,

  // What the analyses cannot prove.
  "out-of-range": (node: ts.Node, found: Range, wanted: Range) =>
    `${mayBe(node, found)}, but must be ${showRange(wanted)}. ${waysIntoRange(node, found, wanted)}`,
  inexact: (node: ts.Node, found: Range) =>
    `${mayBe(node, found)}, and JavaScript rounds beyond ±(2^53-1). ` +
    `If it stays from 0 to 2^53-1, write ${asChecked(node, SAFE.max)}. ` +
    "Or narrow its operands, or use mulDiv.",
  "inexact-fraction": (node: ts.Node) =>
    `${quoted(node)} has terms that may pass 2^51, where JavaScript's rounding shows. ` +
    "Use whole numbers, such as mulDiv(x, 3, 4) for x * 0.75, or narrow the operands.",
  "out-of-bounds": (node: ts.Node) =>
    `${quoted(node)} may be out of bounds. Compare the index with 0 and the length first. ` +
    `To read an item that always exists, write ${asAt(node)}. For one that may not, add \`?? 0\` or \`?.\`.`,
  "growing-length": (node: ts.Node) =>
    `${quoted(node)} may be more than the length. Compare the two first, or grow the list with append.`,
  "bad-divisor": (node: ts.Node, found: Range) =>
    `${mayBe(node, found)}, but a divisor must be positive. ` +
    `Compare it first, or write ${rewritten(node, (value) => `Math.max(${value}, 1)`)}.`,
  "negative-dividend": (node: ts.Node, found: Range) =>
    `${mayBe(node, found)}, but a dividend must not be negative. ` +
    `Compare it first. If it never is, write ${asChecked(node, Math.max(found.max, 0))}.`,
  "shift-count": (node: ts.Node, found: Range) =>
    `${mayBe(node, found)}, but a shift count must be 0 to 31. ` +
    `For what JavaScript does, write ${rewritten(node, (value) => `((${value}) & 31)`)}.`,
  "fall-through": () => "This case may run on into the next. End it with `break` or `return`.",
  unassigned: (node: ts.Node) => `${quoted(node)} may have no value yet. Give it one where it is declared.`,
  "missing-return": () =>
    "This function may reach its end. End it with a `return`, or give its `switch` a `default`.",
  "unordered-effects": (node: ts.Node) =>
    `${quoted(node)} changes what the rest of the expression uses, and C leaves their order open. ` +
    "Put it in a `const` first.",
  "changing-span": (node: ts.Node) =>
    `${quoted(node)} is passed as a span to a function that changes it. Pass the struct that holds it.`,
  escape: (node: ts.Node, struct: string) =>
    `${quoted(node)} may outlive the frame that holds this ${struct}. Let the caller pass the struct in.`,
  "large-frame": (_: ts.Node, bytes: number, limit: number) =>
    `The structs of this function and its callees take about ${bytes} bytes of the kernel's stack, ` +
    `and the limit is ${limit}. Let the caller pass large structs in.`,
  "deep-calls": (_: ts.Node, bytes: number, limit: number) =>
    `The variables of this function and its callees may take ${bytes} bytes of the kernel's stack, ` +
    `and the limit is ${limit}. Shorten the chain of calls.`,
  "large-struct": () => "This may not fit in a 32-bit kernel's 2 GiB. Shorten its lists, or use a Span.",
} satisfies Record<string, (node: ts.Node, ...details: never[]) => string>;

/** These translate faithfully, but may not be what their author meant. */
export const WARNINGS = {
  "wide-operand": (node: ts.Node, operand: ts.Node, found: Range) =>
    `${mayBe(operand, found)}, and ${quoted(node)} sees only its low 32 bits. ` +
    `${withoutShift(node) ?? "Use `%` and divide."} If the low bits are meant, write \`>>> 0\` after the operand.`,
  "signed-shift": (node: ts.Node, operand: ts.Node, found: Range) =>
    `${mayBe(operand, found)}, and ${quoted(node)} takes it for negative from 2^31 on. Write \`>>>\`.`,
  "wide-shift": (node: ts.Node, found: Range) =>
    `${quoted(node)} keeps 32 bits of what may be ${showRange(found)}. ` +
    `${withoutShift(node) ?? "Multiply."} If the low bits are meant, write \`>>> 0\` after it.`,
} satisfies Record<string, (node: ts.Node, ...details: never[]) => string>;

// One merge sort serves every list, since the kernel's sort() is not stable. It asks its caller for each comparison,
// so a comparator is called directly, with its own types. `Watch.sort` makes the same comparisons in the same order.
import type { CDefinition, CExpression } from "../c/ast.js";
import { addressOf, call, infix, memberOf, not, word } from "../c/build.js";
import type { ExpressionOf, Routine, StatementOf } from "../ir.js";
import { statementsIn } from "../ir-tools.js";
import type { Emitter } from "./emitter.js";
import { emitCount, emitExpression, emitParts } from "./expressions.js";
import { helper } from "./helpers.js";
import { Scope } from "./names.js";
import { declaratorsOf, itemType } from "./types.js";
import { FAILED_AT, hiddenArguments, hiddenParameters } from "./watch.js";

type Sort = StatementOf<"sort">;

function comparisonOf({ compare }: Sort): ExpressionOf<"call"> {
  if (compare.kind !== "call") throw new TypeError(`a ${compare.kind} compares nothing`);
  return compare;
}

export function emitSort(emitter: Emitter, sort: Sort): CExpression {
  const { routine, args } = comparisonOf(sort);
  return call(
    emitter.sortNameOf(routine),
    ...hiddenArguments(emitter, routine),
    emitExpression(emitter, sort.list),
    emitExpression(emitter, sort.spare),
    emitCount(emitter, sort.list),
    ...args.slice(2).flatMap((value) => emitParts(emitter, value)),
  );
}

function takeHelper(emitter: Emitter): string {
  emitter.from("string", "memmove");
  emitter.from("compiler", "__always_inline");
  return helper(
    emitter,
    "merge_take",
    (name) => `/*
 * A merge sort in progress, which keeps equal items in their order. A merge
 * writes from items[out] on. It takes from its left run, which has been set
 * aside as spare[left..width), and from its right run, items[right..end).
 */
struct ${emitter.mergeTag} {
	void *items;
	void *spare;
	size_t size;
	u32 count;
	u32 width;
	u32 out;
	u32 left;
	u32 right;
	u32 end;
};

static __always_inline void ${name}(struct ${emitter.mergeTag} *merge, bool from_right)
{
	const void *item = from_right ? merge->items + merge->right++ * merge->size :
			   merge->spare + merge->left++ * merge->size;

	memmove(merge->items + merge->out++ * merge->size, item, merge->size);
}`,
  );
}

function nextHelper(emitter: Emitter): string {
  const take = takeHelper(emitter);
  emitter.from("minmax", "min");
  return helper(
    emitter,
    "merge_next",
    (name) => `/* Goes on until items[right] must be compared with spare[left]. False once all is sorted. */
static __always_inline bool ${name}(struct ${emitter.mergeTag} *merge)
{
	if (merge->left < merge->width && merge->right < merge->end)
		return true;
	while (merge->left < merge->width)
		${take}(merge, false);

	merge->out = merge->end;
	if (!merge->width || merge->out + merge->width >= merge->count) {
		merge->width = merge->width ? 2 * merge->width : 1;
		merge->out = 0;
	}
	if (merge->width >= merge->count)
		return false;
	merge->left = 0;
	merge->right = merge->out + merge->width;
	merge->end = min(merge->right + merge->width, merge->count);
	memmove(merge->spare, merge->items + merge->out * merge->size, merge->width * merge->size);
	return true;
}`,
  );
}

function defineSort(emitter: Emitter, sort: Sort): CDefinition {
  const { routine } = comparisonOf(sort);
  const hidden = hiddenParameters(emitter, routine);
  const captured = routine.parameters.slice(2).flatMap((parameter) => declaratorsOf(emitter, parameter));
  const scope = new Scope(emitter.fileScope);
  for (const { name } of [...hidden, ...captured]) scope.claim(name);
  const [items, spare, count, state] = ["items", "spare", "count", "merge"].map((name) => scope.claim(name));
  const merge = addressOf(word(state));
  const at = (array: string, index: CExpression): CExpression => ({
    kind: "subscript",
    array: word(array),
    index,
  });
  const order = call(
    emitter.nameOf(routine),
    ...hiddenArguments(emitter, routine),
    at(items, memberOf(merge, "right")),
    at(spare, memberOf(merge, "left")),
    ...captured.map(({ name }) => word(name)),
  );
  const next = call(nextHelper(emitter), merge);
  const item = itemType(emitter, sort.list);
  return {
    kind: "function",
    comment: [],
    isStatic: true,
    declarator: { type: "void", name: emitter.sortNameOf(routine) },
    parameters: [
      ...hidden,
      { type: item, name: `*${items}` },
      { type: item, name: `*${spare}` },
      { type: "u32", name: count },
      ...captured,
    ],
    body: [
      {
        kind: "declaration",
        declarator: { type: `struct ${emitter.mergeTag}`, name: state },
        value: {
          kind: "initializer",
          members: [
            { name: "items", value: word(items) },
            { name: "spare", value: word(spare) },
            { name: "size", value: call("sizeof", at(items, word("0"))) },
            { name: "count", value: word(count) },
          ],
        },
      },
      {
        kind: "while",
        condition: emitter.checked.needsOf(routine).mayFail ? infix(not(FAILED_AT), "&&", next) : next,
        body: [
          { kind: "expression", expression: call(takeHelper(emitter), merge, infix(order, "<", word("0"))) },
        ],
      },
    ],
  };
}

/** The sorts that a function calls. */
export function defineSorts(emitter: Emitter, { body }: Routine): CDefinition[] {
  const sorts = statementsIn(body).filter((statement) => statement.kind === "sort");
  return [...new Map(sorts.map((sort) => [sort.rounds, sort])).values()].map((sort) =>
    defineSort(emitter, sort),
  );
}

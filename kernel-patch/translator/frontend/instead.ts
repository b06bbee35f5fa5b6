// What to write in place of the parts of JavaScript that the subset lacks.
type Advice = Readonly<Record<string, string>>;

const LOOP = "Write a `for…of` loop.";
const EXTREME = "Use the largest value of the type, such as U32_MAX or U53_MAX.";

export const INSTEAD_OF = {
  array:
    "Write `const items: List<Item, CAPACITY> = [];` and push to it. A constant table goes at the top level.",
  object: "Write `const name: Type = { … }` in the outermost block of the function.",
  listedObject: "A local list points at structs that exist already. List those, or their indices.",
  map:
    "Keep the value in the struct that it is about: for a task, give Task a `readonly memory: TaskMemory`, " +
    "and declare `interface TaskMemory { value: u32 }`. " +
    "Or keep a `List<Entry, CAPACITY>` of keys and values, and search it with `find`.",
} satisfies Advice;

export const INSTEAD_OF_GLOBAL: Advice = {
  Infinity: EXTREME,
  Number: `For a boolean, write \`flag ? 1 : 0\`. For a limit: ${EXTREME}`,
  Array: INSTEAD_OF.array,
  Date: "There is no clock: count steps, or add up the durations that the caller gives.",
};

const INSTEAD_OF_MATH: Advice = {
  sqrt: "Compare the squares, or count up to the root in a loop.",
  pow: "Multiply, or use `**` on constants.",
  sign: "Write `x > 0 ? 1 : x < 0 ? -1 : 0`.",
  log2: "Count the halvings in a loop.",
  random: "A decision must be repeatable: keep a seed in a field, and step it yourself.",
};

const INSTEAD_OF_METHOD: Advice = {
  forEach: LOOP,
  splice: "To remove one item, write `removeAt(list, index)`.",
  unshift: "Add at the end with `push`, and read the list from there.",
  reverse: "Count down in a `for` loop, or swap the operands of the comparator.",
  toReversed: "Count down in a `for` loop, or swap the operands of the comparator.",
  findLast: "Count down in a `for` loop.",
  findLastIndex: "Count down in a `for` loop.",
  lastIndexOf: "Count down in a `for` loop.",
  concat: "Push the items of both to a `const items: List<Item, CAPACITY> = [];`.",
  keys: "Count in a `for` loop.",
  entries: "It works only in `for (const [index, item] of items.entries())`.",
};

function lookUp(advice: Advice, name: string): string | undefined {
  return Object.hasOwn(advice, name) ? advice[name] : undefined;
}

export function insteadOfMath(name: string): string {
  return (
    lookUp(INSTEAD_OF_MATH, name) ?? "Math has only min, max, abs, floor, ceil, round and trunc, to call."
  );
}

export function insteadOfMethod(name: string): string {
  return lookUp(INSTEAD_OF_METHOD, name) ?? LOOP;
}

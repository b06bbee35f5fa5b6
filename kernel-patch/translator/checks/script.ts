// Compiles the TypeScript as it was written, but for its probes, which call a `Watch`.
import { relative } from "node:path";
import { ts } from "ts-morph";
import type { Sources } from "../frontend/sources.js";
import { functionOf, isMethodCall, isTestedByChain } from "../frontend/syntax.js";
import type { Script } from "../layout.js";
import type { Probe } from "./probes.js";

const { factory } = ts;

const COMPILER_OPTIONS: ts.CompilerOptions = {
  module: ts.ModuleKind.CommonJS,
  target: ts.ScriptTarget.ES2022,
  newLine: ts.NewLineKind.LineFeed,
  removeComments: true,
};

type Round = Extract<Probe, { kind: "round" }>;

class Instrument {
  constructor(private readonly watch: string) {}

  #call(method: string, ...args: (ts.Expression | string | number)[]): ts.Expression {
    const values = args.map((arg) =>
      typeof arg === "string"
        ? factory.createStringLiteral(arg)
        : typeof arg === "number"
          ? factory.createNumericLiteral(arg)
          : arg,
    );
    return factory.createCallExpression(
      factory.createPropertyAccessExpression(factory.createIdentifier(this.watch), method),
      undefined,
      values,
    );
  }

  apply(node: ts.Node, probe: Probe): ts.Node {
    const { place } = probe;
    if (probe.kind === "round") return this.#round(node, probe);
    if (probe.kind === "action") return this.#call("credit", node as ts.Expression, place);
    if (probe.kind === "pointer")
      return ts.isExpression(node) && !isTestedByChain(probe.node)
        ? this.#call("present", node, place)
        : node;
    if (ts.isElementAccessExpression(node))
      return this.#call("item", node.expression, node.argumentExpression, place);
    if (!ts.isCallExpression(node)) return node;
    const args = node.arguments;
    if (probe.kind === "sort" && isMethodCall(node, "sort", "toSorted")) {
      const { expression: items, name } = node.expression;
      return this.#call(
        "sort",
        name.text === "sort"
          ? items
          : factory.createArrayLiteralExpression([factory.createSpreadElement(items)]),
        args[0],
      );
    }
    if (probe.kind !== "append") return this.#call(probe.kind, ...args, place);
    if (isMethodCall(node, "flatMap"))
      return withArguments(node, this.#call("joining", args[0], probe.capacity, place));
    const [list, item] = isMethodCall(node, "push") ? [node.expression.expression, args[0]] : args;
    return this.#call("append", list, item, probe.capacity, place);
  }

  #round(node: ts.Node, { counted, charge, place }: Round): ts.Node {
    if (counted === "span" && ts.isExpression(node)) return this.#call("span", node, charge.price);
    const pay = charge.isTested
      ? this.#call("spend", charge.price, charge.depth, place)
      : this.#call("charge", charge.price);
    if (counted === "body") return startingWith(node, pay);
    if (!ts.isExpression(node)) return node;
    const toll = factory.createArrowFunction(undefined, undefined, [], undefined, undefined, pay);
    if (counted !== "search" || !isMethodCall(node, "includes", "indexOf"))
      return this.#call(counted, node, toll);
    // A method in place of a method, so that a `?.` before it still holds.
    const { expression: access } = node;
    const method = factory.createIdentifier(access.name.text === "includes" ? "some" : "findIndex");
    const callee = factory.updatePropertyAccessExpression(access, access.expression, method);
    return factory.updateCallExpression(node, callee, undefined, [
      this.#call("search", node.arguments[0], toll),
    ]);
  }
}

function withArguments(node: ts.CallExpression, ...args: ts.Expression[]): ts.Node {
  return factory.updateCallExpression(node, node.expression, undefined, args);
}

/** A loop or a function whose body begins with an expression. */
function startingWith(node: ts.Node, first: ts.Expression): ts.Node {
  const body = ts.isIterationStatement(node, false)
    ? node.statement
    : (node as ts.FunctionLikeDeclaration).body;
  const begin = (child: ts.Node): ts.Node => {
    if (child !== body) return child;
    if (ts.isExpression(child))
      return factory.createParenthesizedExpression(factory.createComma(first, child));
    const rest = ts.isBlock(child) ? child.statements : [child as ts.Statement];
    return factory.createBlock([factory.createExpressionStatement(first), ...rest]);
  };
  return ts.visitEachChild(node, begin, undefined);
}

function keyOf({ kind, pos, end }: ts.Node): string {
  return `${kind} ${pos} ${end}`;
}

/** What changes a call goes before what wraps its value. */
const ORDER: readonly Probe["kind"][] = [
  "checked",
  "item",
  "remove",
  "append",
  "sort",
  "round",
  "pointer",
  "action",
];

function compile(file: ts.SourceFile, probes: readonly Probe[], instrument: Instrument): string {
  const byNode = new Map<string, Map<string, Probe>>();
  for (const probe of probes.toSorted((one, other) => ORDER.indexOf(one.kind) - ORDER.indexOf(other.kind))) {
    // A function's toll is known by its declaration.
    const key = keyOf(functionOf(probe.node) ?? probe.node);
    byNode.set(
      key,
      (byNode.get(key) ?? new Map()).set(probe.kind === "round" ? probe.counted : probe.kind, probe),
    );
  }
  const transformer: ts.TransformerFactory<ts.SourceFile> = (context) => {
    const visit = (node: ts.Node): ts.Node =>
      [...(byNode.get(keyOf(node))?.values() ?? [])].reduce(
        (changed, probe) => instrument.apply(changed, probe),
        ts.visitEachChild(node, visit, context),
      );
    return (root) => ts.visitEachChild(root, visit, context);
  };
  return ts.transpileModule(file.text, {
    compilerOptions: COMPILER_OPTIONS,
    transformers: { before: [transformer] },
  }).outputText;
}

export function scriptOf(
  { files, vocabulary }: Sources,
  directory: string,
  probes: readonly Probe[],
): Script {
  let watch = "watch";
  while (files.some(({ text }) => text.includes(watch))) watch += "_";
  const instrument = new Instrument(watch);
  const modules = [vocabulary, ...files].map((file) => [
    relative(directory, file.fileName).replace(/\.ts$/, ""),
    compile(
      file,
      probes.filter(({ node }) => node.getSourceFile() === file),
      instrument,
    ),
  ]);
  return { modules: Object.fromEntries(modules), watch };
}

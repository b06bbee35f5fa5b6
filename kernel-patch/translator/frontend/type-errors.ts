import { dirname, relative } from "node:path";
import { ts } from "ts-morph";
import { type Diagnostic, diagnostic, fromTypeScript } from "../diagnostics.js";
import type { Context } from "./context.js";
import { isShared } from "./framework.js";
import { INSTEAD_OF_GLOBAL } from "./instead.js";
import type { Sources } from "./sources.js";

/** "Cannot find name" and its kin, whose advice on libraries and packages does not apply here. */
const UNKNOWN_NAME = new Set([2304, 2580, 2583, 2584, 2585, 2591, 2693]);
const MISSPELT_NAME = 2552;
const UNKNOWN_FIELD = 2339;

export function syntaxErrorsOf({ program, files }: Sources): Diagnostic[] {
  return files.flatMap((file) =>
    program.getSyntacticDiagnostics(file).map((error) => fromTypeScript(file, error)),
  );
}

function nodeAt(node: ts.Node, position: number): ts.Node {
  const inner = ts.forEachChild(node, (child) =>
    child.pos <= position && position < child.end ? child : undefined,
  );
  return inner ? nodeAt(inner, position) : node;
}

/** How to import a name that another file declares and exports. */
function importAdvice({ checker, sources }: Context, name: ts.Node): string | undefined {
  const user = name.getSourceFile();
  const owner = [sources.vocabulary, ...sources.files].find((file) => {
    const module = checker.getSymbolAtLocation(file);
    const symbol = module && checker.tryGetMemberInModuleExports(name.getText(), module);
    return file !== user && symbol && !(symbol.flags & ts.SymbolFlags.Alias);
  });
  if (!owner) return undefined;
  const path = relative(dirname(user.fileName), owner.fileName).replace(/\.ts$/, ".js");
  return `Import it from "${path.startsWith("../") ? "" : "./"}${path}".`;
}

/** A field that one of the framework's structs lacks. Its author may have put it in the copy's policy.ts. */
function fieldAdvice({ checker, sources }: Context, { parent }: ts.Node): string | undefined {
  const owner = ts.isPropertyAccessExpression(parent)
    ? checker.getTypeAtLocation(parent.expression).getSymbol()
    : undefined;
  if (!owner?.declarations?.some((each) => isShared(sources, each))) return undefined;
  return `mlb uses its own policy.ts, so add it in your file: \`declare module "./policy.js" { interface ${owner.name} { … } }\`.`;
}

function explain(context: Context, file: ts.SourceFile, error: ts.Diagnostic): Diagnostic {
  const ofField = error.code === UNKNOWN_FIELD && fieldAdvice(context, nodeAt(file, error.start ?? 0));
  if (ofField) return diagnostic("unknown-name", nodeAt(file, error.start ?? 0), ofField);
  if (!UNKNOWN_NAME.has(error.code) && error.code !== MISSPELT_NAME) return fromTypeScript(file, error);
  const name = nodeAt(file, error.start ?? 0);
  if (Object.hasOwn(INSTEAD_OF_GLOBAL, name.getText()))
    return diagnostic("unknown-name", name, INSTEAD_OF_GLOBAL[name.getText()]);
  const advice = /^[us](8|16|32|64)$/.test(name.getText())
    ? (importAdvice(context, name) ?? "Use u53, the widest that JavaScript holds exactly, or Int<Min, Max>.")
    : importAdvice(context, name);
  if (!advice && error.code === MISSPELT_NAME) return fromTypeScript(file, error);
  const otherwise = "Declare it as a value or type of the model: of JavaScript's globals there is only Math.";
  return diagnostic("unknown-name", name, advice ?? otherwise);
}

/** One fault, one message: the subset's is more helpful, unless it only guesses at a type error. */
export function withTypeErrors(context: Context, ours: readonly Diagnostic[]): Diagnostic[] {
  const { program, files } = context.sources;
  const typeErrors = files.flatMap((file) =>
    program.getSemanticDiagnostics(file).map((error) => explain(context, file, error)),
  );
  const meets = (one: Diagnostic, others: readonly Diagnostic[]): boolean =>
    others.some(({ file, line }) => file === one.file && line === one.line);
  const kept = ours.filter((one) => one.name !== "type-mismatch" || !meets(one, typeErrors));
  return [...kept, ...typeErrors.filter((one) => !meets(one, kept))];
}

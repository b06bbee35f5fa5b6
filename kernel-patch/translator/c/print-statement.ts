import type { CBlock, CCase, CDeclarator, CExpression, CStatement } from "./ast.js";
import { between, commaSeparated, fill, indentTo, type Piece, TAB } from "./columns.js";
import { printComment } from "./print-comment.js";
import { printAssigned, printExpression } from "./print-expression.js";

type If = Extract<CStatement, { kind: "if" }>;

export function printDeclarator({ type, name, suffix = "" }: CDeclarator): string {
  return `${type}${type.endsWith("*") ? "" : " "}${name}${suffix}`;
}

function line(piece: Piece, indent: number): string {
  return indentTo(indent) + piece(indent, 0);
}

/** The kernel's style leaves out braces around one simple statement. */
function needsBraces(body: CBlock): boolean {
  return (
    body.length !== 1 ||
    Boolean(body[0].comment?.length) ||
    !["expression", "return", "break", "continue", "goto"].includes(body[0].kind)
  );
}

function printLoop(head: Piece, body: CBlock, indent: number): string[] {
  const inner = printBlock(body, indent + TAB);
  if (!needsBraces(body)) return [line(head, indent), ...inner];
  return [line(between("", head, " {"), indent), ...inner, `${indentTo(indent)}}`];
}

/** The branches of an `if … else if … else`. */
function branchesOf({ condition, whenTrue, whenFalse }: If): { condition?: CExpression; body: CBlock }[] {
  const [next] = whenFalse;
  const continues = whenFalse.length === 1 && next.kind === "if" && !next.comment?.length;
  return [
    { condition, body: whenTrue },
    ...(continues ? branchesOf(next) : next ? [{ body: whenFalse }] : []),
  ];
}

function printIf(statement: If, indent: number): string[] {
  const branches = branchesOf(statement);
  const braced = branches.some(({ body }) => needsBraces(body));
  const [otherwise, open] = braced ? ["} else", " {"] : ["else", ""];
  const lines = branches.flatMap(({ condition, body }, index) => {
    const keyword = index === 0 ? "if (" : `${otherwise} if (`;
    const head = condition
      ? between(keyword, printExpression(condition, indent), `)${open}`)
      : () => otherwise + open;
    return [line(head, indent), ...printBlock(body, indent + TAB)];
  });
  return braced ? [...lines, `${indentTo(indent)}}`] : lines;
}

function printForHead(
  { start, condition, step }: Extract<CStatement, { kind: "for" }>,
  indent: number,
): Piece {
  if (start.length === 0 && !condition && step.length === 0) return () => "for (;;)";
  const list = (expressions: readonly CExpression[]): Piece =>
    commaSeparated(expressions.map((one) => printExpression(one, indent)));
  const clauses = [between("", list(start), ";"), between("", list(condition ? [condition] : []), ";")];
  return between("for (", fill(step.length > 0 ? [...clauses, list(step)] : clauses), ")");
}

function printCase({ comment, labels, body }: CCase, indent: number): string[] {
  const braced = body.some(({ kind }) => kind === "declaration");
  const heads = labels.map((label, index) => {
    const end = braced && index === labels.length - 1 ? ": {" : ":";
    return line(
      label === "default" ? () => label + end : between("case ", printExpression(label, indent), end),
      indent,
    );
  });
  return [
    ...printComment(comment, indent),
    ...heads,
    ...printBlock(body, indent + TAB),
    ...(braced ? [`${indentTo(indent)}}`] : []),
  ];
}

function printStatement(statement: CStatement, indent: number): string[] {
  const around = (before: string, expression: CExpression, after: string): Piece =>
    between(before, printExpression(expression, indent), after);
  const margin = indentTo(indent);
  switch (statement.kind) {
    case "declaration": {
      const head = (): string => printDeclarator(statement.declarator);
      return [
        line(
          between("", statement.value ? printAssigned(head, "=", statement.value, indent) : head, ";"),
          indent,
        ),
      ];
    }
    case "expression":
      return [line(around("", statement.expression, ";"), indent)];
    case "if":
      return printIf(statement, indent);
    case "for":
      return printLoop(printForHead(statement, indent), statement.body, indent);
    case "while":
      return printLoop(around("while (", statement.condition, ")"), statement.body, indent);
    case "do":
      return [
        `${margin}do {`,
        ...printBlock(statement.body, indent + TAB),
        line(around("} while (", statement.condition, ");"), indent),
      ];
    case "switch":
      return [
        line(around("switch (", statement.subject, ") {"), indent),
        ...statement.cases.flatMap((one) => printCase(one, indent)),
        `${margin}}`,
      ];
    case "block":
      return [`${margin}{`, ...printBlock(statement.body, indent + TAB), `${margin}}`];
    case "return":
      return [statement.value ? line(around("return ", statement.value, ";"), indent) : `${margin}return;`];
    case "goto":
      return [`${margin}goto ${statement.label};`];
    case "label":
      return [`${statement.label}:`];
    case "remark":
      return [];
    default:
      return [`${margin}${statement.kind};`];
  }
}

export function printBlock(block: CBlock, indent: number): string[] {
  return block.flatMap((statement, index) => {
    const endsDeclarations = statement.kind !== "declaration" && block[index - 1]?.kind === "declaration";
    const gap = index > 0 && (statement.spaced || endsDeclarations) ? [""] : [];
    return [...gap, ...printComment(statement.comment ?? [], indent), ...printStatement(statement, indent)];
  });
}

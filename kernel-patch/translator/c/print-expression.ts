import type { CBinaryOperator, CExpression } from "./ast.js";
import {
  adjoin,
  between,
  columnAfter,
  commaSeparated,
  fill,
  indentTo,
  isWithinLimit,
  type Piece,
  TAB,
} from "./columns.js";

/** Loosest first. */
const LEVELS: readonly (readonly CBinaryOperator[])[] = [
  ["||"],
  ["&&"],
  ["|"],
  ["^"],
  ["&"],
  ["==", "!="],
  ["<", "<=", ">", ">="],
  ["<<", ">>"],
  ["+", "-"],
  ["*", "/", "%"],
];
const ARITHMETIC: readonly CBinaryOperator[] = ["+", "-", "*", "/", "%"];
const BITWISE: readonly CBinaryOperator[] = ["|", "^", "&", "<<", ">>"];
const LOGICAL: readonly CBinaryOperator[] = ["||", "&&"];

type Binary = Extract<CExpression, { kind: "binary" }>;

function levelOf(operator: CBinaryOperator): number {
  return LEVELS.findIndex((level) => level.includes(operator));
}

function isComparison(operator: CBinaryOperator): boolean {
  return ![ARITHMETIC, BITWISE, LOGICAL].some((family) => family.includes(operator));
}

/** Parentheses where C needs them, and where compilers or readers ask for them. */
function needsParentheses(operand: CExpression, { operator }: Binary): boolean {
  if (operand.kind === "prefix") return operand.operator === "!" && isComparison(operator);
  if (operand.kind !== "binary") return operand.kind === "conditional";
  if (levelOf(operand.operator) <= levelOf(operator) || BITWISE.includes(operator)) return true;
  return (
    LOGICAL.includes(operand.operator) || (isComparison(operator) && !ARITHMETIC.includes(operand.operator))
  );
}

function enclosed(expression: CExpression, inParentheses: boolean, indent: number): Piece {
  const piece = printExpression(expression, indent);
  return inParentheses ? between("(", piece, ")") : piece;
}

/** The operands of `a + b - c`, each with the operator that follows it. */
function chain(expression: Binary, after: string, indent: number): Piece[] {
  const { left, operator, right } = expression;
  const operand = (side: CExpression, suffix: string): Piece =>
    between("", enclosed(side, needsParentheses(side, expression), indent), suffix);
  const continues =
    left.kind === "binary" && levelOf(left.operator) === levelOf(operator) && !isComparison(operator);
  return [
    ...(continues ? chain(left, ` ${operator}`, indent) : [operand(left, ` ${operator}`)]),
    operand(right, after),
  ];
}

/** `head = value`. A value that has no room after the sign moves to the next line. */
export function printAssigned(head: Piece, operator: string, value: CExpression, indent: number): Piece {
  return (column, reserved) => {
    const start = `${head(column, operator.length + 1)} ${operator}`;
    const piece = printExpression(value, indent);
    const beside = `${start} ${piece(columnAfter(column, start) + 1, reserved)}`;
    if (isWithinLimit(column, beside, reserved)) return beside;
    return `${start}\n${indentTo(indent + TAB)}${piece(indent + TAB, reserved)}`;
  };
}

function printInitializer(
  { type, members }: Extract<CExpression, { kind: "initializer" }>,
  indent: number,
): string {
  const inner = indent + TAB;
  const lines = members.map(
    ({ name, value }) =>
      `${indentTo(inner)}${printAssigned(() => `.${name}`, "=", value, inner)(inner, 1)},\n`,
  );
  return `${type ? `(${type}) ` : ""}{${members.length > 0 ? `\n${lines.join("")}${indentTo(indent)}` : ""}}`;
}

/** Numbers fill their lines, and a struct takes one. */
function printItems(items: readonly CExpression[], indent: number): string {
  const inner = indent + TAB;
  const print = (item: CExpression): Piece => printExpression(item, inner);
  const row = ({ members }: Extract<CExpression, { kind: "initializer" }>): Piece =>
    between(
      "{ ",
      commaSeparated(members.map(({ name, value }) => between(`.${name} = `, print(value), ""))),
      " }",
    );
  const rows = items.flatMap((item) => (item.kind === "initializer" ? [row(item)] : []));
  const lines = (rows.length > 0 ? rows : [commaSeparated(items.map(print))]).map(
    (line) => `${indentTo(inner)}${line(inner, 1)},\n`,
  );
  return `{\n${lines.join("")}${indentTo(indent)}}`;
}

/** `indent` is the column of the statement that holds the expression. */
export function printExpression(expression: CExpression, indent: number): Piece {
  const print = (inner: CExpression): Piece => printExpression(inner, indent);
  const isCompound = ({ kind }: CExpression): boolean => kind === "binary" || kind === "conditional";
  switch (expression.kind) {
    case "word":
      return () => expression.text;
    case "prefix": {
      const { operator, operand } = expression;
      const isDoubleMinus = operator === "-" && print(operand)(-Infinity, 0).startsWith("-");
      return between(operator, enclosed(operand, isCompound(operand) || isDoubleMinus, indent), "");
    }
    case "postfix":
      return between("", print(expression.operand), expression.operator);
    case "cast":
      return between(
        `(${expression.type})`,
        enclosed(expression.operand, isCompound(expression.operand), indent),
        "",
      );
    case "binary":
      return fill(chain(expression, "", indent));
    case "conditional": {
      const part = (inner: CExpression, suffix: string): Piece =>
        between("", enclosed(inner, inner.kind === "conditional", indent), suffix);
      return fill([
        part(expression.condition, " ?"),
        part(expression.whenTrue, " :"),
        print(expression.whenFalse),
      ]);
    }
    case "assignment":
      return printAssigned(print(expression.target), expression.operator, expression.value, indent);
    case "call":
      return between(`${expression.callee}(`, commaSeparated(expression.args.map(print)), ")");
    case "member":
      return between(
        "",
        enclosed(expression.owner, isCompound(expression.owner), indent),
        expression.operator + expression.name,
      );
    case "subscript":
      return adjoin(print(expression.array), between("[", print(expression.index), "]"));
    case "items":
      return () => printItems(expression.items, indent);
    case "initializer":
      return () => printInitializer(expression, indent);
  }
}

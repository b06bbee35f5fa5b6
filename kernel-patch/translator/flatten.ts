// Takes the statements out of expressions, and keeps JavaScript's order of evaluation.
import { combine, contentsOf, effectsOf, effectsOfBlock, overlap, reading } from "./analysis/effects.js";
import type { Block, Expression, ExpressionOf, Statement, StatementOf, Variable } from "./ir.js";
import {
  assign,
  kept,
  logical,
  nameFor,
  negation,
  newVariable,
  type Prepared,
  reference,
  truth,
  typeToHold,
  when,
} from "./ir-build.js";
import { inPlaceOf, mapBlocks, withExpressions, withOperands } from "./ir-rewrite.js";
import {
  conjunctsOf,
  endsInJump,
  expressionsIn,
  expressionsOf,
  isArray,
  operandsOf,
  statementsIn,
  subexpressionsOf,
} from "./ir-tools.js";

export interface FlattenOptions {
  /** Whether an expression itself may fail or draw on the budget. Those keep their order. */
  isWatched(expression: Expression): boolean;
  /** Called for each new expression or variable that has the values of an old expression. */
  onCopy?(original: Expression, copy: Expression | Variable): void;
  readonly additions?: Additions;
}

/** More steps to put in on the way. They get each part once it is flat, and what they return must be. */
export interface Additions {
  concerns(expression: Expression): boolean;
  toExpression(flat: Expression, original: Expression): Prepared;
  toStatement(flat: Statement, original: Statement): Block;
  leaveIfFailed(node: Expression["node"]): Statement;
}

function isLiteral({ kind }: Expression): boolean {
  return ["integer", "boolean", "null", "member", "table", "scratch"].includes(kind);
}

type Lazy = ExpressionOf<"logical" | "conditional">;

/** Declares a variable, and gives it the value by an `if`. */
function storing(value: Lazy, variable: Variable): Block {
  const target = reference(value.node, variable);
  if (value.kind === "conditional")
    return [
      { kind: "declare", variable },
      when(value.condition, [assign(target, value.whenTrue)], [assign(target, value.whenFalse)]),
    ];
  return [
    { kind: "declare", variable, value: value.left },
    when(value.operator === "&&" ? target : negation(value.node, target), [assign(target, value.right)]),
  ];
}

function returning(value: Lazy): Block {
  const result = (returned: Expression): Statement => ({ kind: "return", value: returned });
  if (value.kind === "conditional")
    return [when(value.condition, [result(value.whenTrue)]), result(value.whenFalse)];
  const { node, left, operator, right } = value;
  const isOr = operator === "||";
  return [when(isOr ? left : negation(node, left), [result(truth(node, isOr))]), result(right)];
}

/** The test of a step that does nothing but check a claim. */
function checkOf(step: Statement): Expression | undefined {
  return step.kind === "if" && step.condition.kind === "fails" ? step.condition : undefined;
}

/** Flattens one statement. `x += y` has its target twice, and what is shared is prepared once. */
class Flattening {
  readonly #done = new Map<Expression, Expression>();

  constructor(private readonly options: FlattenOptions) {}

  statement(statement: Statement): Block {
    if (statement.kind === "if") return this.#branch(statement);
    if (statement.kind === "loop") return this.#loop(statement);
    const branches = this.options.additions && this.#asBranches(statement);
    if (branches) return this.#block(branches);
    const parts = expressionsOf(statement);
    // Of a place, JavaScript evaluates only the way there.
    const way = statement.kind === "assign" ? operandsOf(statement.target) : [];
    const { steps, values } = this.#operands(statement.kind === "assign" ? [...way, statement.value] : parts);
    const flat =
      statement.kind === "assign"
        ? [this.#copy(statement.target, values.slice(0, -1)), values[way.length]]
        : values;
    const last = withExpressions(
      mapBlocks(statement, (block) => this.#block(block)),
      flat,
    );
    return [...steps, ...(this.options.additions?.toStatement(last, statement) ?? [last])];
  }

  readonly #hasSteps = (expression: Expression): boolean =>
    subexpressionsOf(expression).some(
      (part) => part.kind === "sequence" || this.options.additions?.concerns(part),
    );

  #block(block: Block): Block {
    return flatten(block, this.options);
  }

  #copy(expression: Expression, operands: readonly Expression[]): Expression {
    const copy = withOperands(expression, operands);
    if (copy !== expression) this.options.onCopy?.(expression, copy);
    return copy;
  }

  #expression(expression: Expression): Prepared {
    const done = this.#done.get(expression);
    if (done) return { steps: [], value: done };
    const { steps, value } = this.#prepare(expression);
    const { additions } = this.options;
    const added = additions?.concerns(expression)
      ? additions.toExpression(value, expression)
      : { steps: [], value };
    const prepared = { steps: [...steps, ...added.steps], value: added.value };
    this.#done.set(expression, prepared.value);
    return prepared;
  }

  #prepare(expression: Expression): Prepared {
    if (!this.#hasSteps(expression)) return { steps: [], value: expression };
    if (expression.kind === "sequence") {
      const { steps, value } = this.#expression(expression.value);
      return { steps: [...this.#block(expression.steps), ...steps], value };
    }
    if (this.#hasLazySteps(expression)) return this.#lazily(expression);
    const { steps, values } = this.#operands(operandsOf(expression));
    return { steps, value: this.#copy(expression, values) };
  }

  /** An operand goes into a variable if the steps of a later one could tell that it came after them. */
  #operands(operands: readonly Expression[]): { steps: Block; values: Expression[] } {
    const prepared = operands.map((operand) => this.#expression(operand));
    let later: Block = [];
    const values: Expression[] = [];
    for (const { steps, value } of prepared.toReversed()) {
      const early = later.length > 0 ? this.#before(later, value) : { steps: [], value };
      later = [...steps, ...early.steps, ...later];
      values.unshift(early.value);
    }
    return { steps: later, values };
  }

  #before(later: Block, value: Expression): Prepared {
    if (isLiteral(value)) return { steps: [], value };
    if (isArray(value.type)) {
      const owners = operandsOf(value).map((owner) => this.#before(later, owner));
      const steps = owners.flatMap((owner) => owner.steps);
      return {
        steps,
        value: this.#copy(
          value,
          owners.map((owner) => owner.value),
        ),
      };
    }
    if (!this.#clashes(value, later)) return { steps: [], value };
    const early = kept(value, nameFor(value));
    this.#hasValuesOf(value, early.value);
    return early;
  }

  #clashes(value: Expression, later: Block): boolean {
    const own = combine([effectsOf(value), reading(contentsOf(value))]);
    const { reads, writes } = effectsOfBlock(later);
    if (overlap(writes, own.reads) || overlap(own.writes, reads) || overlap(own.writes, writes)) return true;
    const { isWatched } = this.options;
    return (
      subexpressionsOf(value).some(isWatched) &&
      (expressionsIn(later).some(isWatched) ||
        statementsIn(later).some(({ kind }) => kind === "loop" || kind === "sort"))
    );
  }

  #hasValuesOf(original: Expression, copy: Expression): void {
    this.options.onCopy?.(original, copy);
    if (copy.kind === "variable") this.options.onCopy?.(original, copy.variable);
  }

  /** `&&`, `||` and `?:` run the steps of an operand only when they evaluate it. */
  #hasLazySteps(expression: Expression): expression is Lazy {
    const isLazy = expression.kind === "logical" || expression.kind === "conditional";
    return isLazy && operandsOf(expression).slice(1).some(this.#hasSteps);
  }

  #lazily(expression: Lazy): Prepared {
    const name = expression.kind === "logical" ? "holds" : nameFor(expression);
    const variable = newVariable(name, typeToHold(expression), "let");
    const value = reference(expression.node, variable);
    this.#hasValuesOf(expression, value);
    return { steps: this.#block(storing(expression, variable)), value };
  }

  /** What is declared or returned needs no variable of its own on the way. */
  #asBranches(statement: Statement): Block | undefined {
    if (statement.kind !== "declare" && statement.kind !== "return") return undefined;
    const { value } = statement;
    if (!value || !this.#hasLazySteps(value) || this.options.additions?.concerns(value)) return undefined;
    if (statement.kind === "return") return returning(value);
    return statement.variable.role === "object" ? undefined : storing(value, statement.variable);
  }

  /** Where it can, it splits the condition, which reads better than a flag and keeps what it proves. */
  #branch(statement: StatementOf<"if">): Block {
    const { condition, whenTrue, whenFalse } = statement;
    if (condition.kind === "logical" && this.#hasSteps(condition.right) && whenFalse.length === 0) {
      const { left, operator, right } = condition;
      if (operator === "&&") return this.#block([when(left, [when(right, whenTrue)])]);
      if (whenTrue.length === 1 && endsInJump(whenTrue))
        return this.#block([when(left, whenTrue), when(right, whenTrue)]);
    }
    const { steps, value } = this.#expression(condition);
    return [
      ...steps,
      { ...statement, condition: value, whenTrue: this.#block(whenTrue), whenFalse: this.#block(whenFalse) },
    ];
  }

  /** The head keeps as much of the condition as it can. A check there ends the loop, and the rest moves into it. */
  #loop(loop: StatementOf<"loop">): Block {
    const flat = (): StatementOf<"loop"> => ({
      ...loop,
      start: this.#block(loop.start),
      body: this.#block(loop.body),
      step: this.#block(loop.step),
    });
    if (!loop.condition || !this.#hasSteps(loop.condition)) return [flat()];
    const { node } = loop.condition;
    const parts = conjunctsOf(loop.condition).map((part) => this.#expression(part));
    const firstLong = parts.findIndex(({ steps }) => !steps.every(checkOf));
    // The head of a `do` would come after its exits.
    const fitting = firstLong < 0 ? parts.length : loop.form === "do" ? 0 : firstLong;
    const checks = parts.slice(0, fitting).flatMap(({ steps }) => steps);
    const head = parts
      .slice(0, fitting)
      .flatMap(({ steps, value }) => [
        ...steps.flatMap((step) => checkOf(step) ?? []).map((check) => negation(node, check)),
        value,
      ]);
    const exits = parts
      .slice(fitting)
      .flatMap(({ steps, value }) => [...steps, when(negation(node, value), [{ kind: "break" }])]);
    const rest = flat();
    const condition =
      head.length > 0 ? head.reduce((all, next) => logical(node, all, "&&", next)) : undefined;
    const moved =
      loop.form === "do" ? { step: [...rest.step, ...exits] } : { body: [...exits, ...rest.body] };
    const { additions } = this.options;
    return [
      { ...rest, ...moved, form: exits.length > 0 ? "for" : loop.form, condition },
      ...(additions && checks.length > 0 ? [additions.leaveIfFailed(node)] : []),
    ];
  }
}

export function flatten(block: Block, options: FlattenOptions): Block {
  return block.flatMap((statement) => inPlaceOf(statement, new Flattening(options).statement(statement)));
}

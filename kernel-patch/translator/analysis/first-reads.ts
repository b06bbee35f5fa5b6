// Finds the reads of a field that come before any write to it, and so see what the caller left there.
// It is for warnings: where it cannot tell, it takes the field to be written.
import type { ts } from "ts-morph";
import type { Block, Expression, Field, Program, Routine, Statement, Variable } from "../ir.js";
import { expressionsIn, expressionsOf, operandsOf, statementsIn } from "../ir-tools.js";

export interface Access {
  readonly field: Field;
  /** The path to the struct, from a variable. Equal paths are taken for one struct. */
  readonly owner: string;
  readonly node: ts.Node;
}

interface Summary {
  readonly firstReads: readonly Access[];
  readonly writes: readonly Access[];
}

/** Keeps paths few where structs point at their own kind. */
const LONGEST_PATH = 80;

function keyOf({ field, owner }: Access): string {
  return `${field.id} ${owner}`;
}

function distinct(accesses: readonly Access[]): Access[] {
  const seen = new Set<string>();
  return accesses.filter((access) => seen.size < seen.add(keyOf(access)).size);
}

function nameOf(variable: Variable): string {
  return `<${variable.id}>`;
}

function pathOf(expression: Expression): string {
  if (expression.kind === "variable") return nameOf(expression.variable);
  if (expression.kind === "field") return `${pathOf(expression.owner)}.${expression.field.id}`;
  return expression.node.getText();
}

/** The field that an assignment to a place changes: a list owns its length and its items. */
function fieldAt(place: Expression): Expression {
  return place.kind === "length" || place.kind === "item" ? place.array : place;
}

function storedPlace(statement: Statement): Expression | undefined {
  if (statement.kind === "assign") return fieldAt(statement.target);
  return statement.kind === "append" || statement.kind === "remove" ? statement.list : undefined;
}

/** Follows one function in the order in which it runs, taking the first round of each loop. */
class Walk implements Summary {
  firstReads: Access[] = [];
  readonly writes: Access[] = [];
  /** On some path to here. */
  #written = new Set<Field>();

  constructor(private readonly summaries: ReadonlyMap<Routine, Summary>) {}

  block(block: Block): void {
    for (const statement of block) this.#statement(statement);
  }

  #statement(statement: Statement): void {
    if (statement.kind === "loop") {
      this.#loop(statement);
      return;
    }
    const place = storedPlace(statement);
    if (place !== undefined) {
      const [target, value] = expressionsOf(statement);
      const index = target.kind === "item" ? [target.index] : [];
      for (const operand of [...operandsOf(place), ...index, value]) this.#expression(operand);
      if (place.kind === "field") this.#write({ ...place, owner: pathOf(place.owner) });
      return;
    }
    for (const expression of expressionsOf(statement)) this.#expression(expression);
    if (statement.kind === "block") this.block(statement.body);
    if (statement.kind === "if") this.#branches([statement.whenTrue, statement.whenFalse]);
    if (statement.kind === "switch") this.#branches(statement.cases.map(({ body }) => body));
  }

  #branches(blocks: readonly Block[]): void {
    const before = this.#written;
    const after = new Set(before);
    for (const block of blocks) {
      this.#written = new Set(before);
      this.block(block);
      if (block.at(-1)?.kind !== "return") for (const field of this.#written) after.add(field);
    }
    this.#written = after;
  }

  /** A round may read of one struct what an earlier round wrote, if the rounds write to others. */
  #loop({ form, start, condition, body, step }: Extract<Statement, { kind: "loop" }>): void {
    this.block(start);
    const [readsBefore, writesBefore] = [this.firstReads.length, this.writes.length];
    if (condition && form !== "do") this.#expression(condition);
    this.block([...body, ...step]);
    if (condition && form === "do") this.#expression(condition);

    const writes = this.writes.slice(writesBefore);
    const mayFollowWrite = ({ field, owner }: Access): boolean => {
      const owners = writes.filter((write) => write.field === field).map((write) => write.owner);
      return owners.length > 0 && !owners.includes(owner);
    };
    this.firstReads = this.firstReads.filter((read, index) => index < readsBefore || !mayFollowWrite(read));
  }

  #expression(expression: Expression): void {
    for (const operand of operandsOf(expression)) this.#expression(operand);
    if (expression.kind === "field") this.#read({ ...expression, owner: pathOf(expression.owner) });
    if (expression.kind === "object")
      for (const field of expression.struct.fields) this.#write({ field, owner: "", node: expression.node });
    if (expression.kind === "call") this.#call(expression.routine, expression.args);
  }

  #call(routine: Routine, args: readonly Expression[]): void {
    const paths = new Map(routine.parameters.map((each, index) => [nameOf(each), pathOf(args[index])]));
    const fromHere = (access: Access): Access => ({
      ...access,
      owner: access.owner.replace(/^<\d+>/, (root) => paths.get(root) ?? root).slice(0, LONGEST_PATH),
    });
    const { firstReads = [], writes = [] } = this.summaries.get(routine) ?? {};
    for (const read of firstReads) this.#read(fromHere(read));
    for (const write of writes) this.#write(fromHere(write));
  }

  #read({ field, owner, node }: Access): void {
    if (!this.#written.has(field)) this.firstReads.push({ field, owner, node });
  }

  #write({ field, owner, node }: Access): void {
    this.#written.add(field);
    this.writes.push({ field, owner, node });
  }
}

/** For each function, in the order in which they happen. */
export function findFirstReads({ routines }: Program): ReadonlyMap<Routine, readonly Access[]> {
  const summaries = new Map<Routine, Summary>();
  for (const routine of routines) {
    const walk = new Walk(summaries);
    walk.block(routine.body);
    summaries.set(routine, { firstReads: distinct(walk.firstReads), writes: distinct(walk.writes) });
  }
  return new Map([...summaries].map(([routine, { firstReads }]) => [routine, firstReads]));
}

/** The fields that anything in the program gives a value. */
export function findWrittenFields({ routines }: Program): ReadonlySet<Field> {
  const code = routines.flatMap(({ body }) => body);
  const places = statementsIn(code).flatMap((statement) => storedPlace(statement) ?? []);
  return new Set([
    ...places.flatMap((place) => (place.kind === "field" ? [place.field] : [])),
    ...expressionsIn(code).flatMap((each) => (each.kind === "object" ? each.struct.fields : [])),
  ]);
}

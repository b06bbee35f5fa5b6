import { dirname, relative } from "node:path";
import { rangeIn } from "../analysis/analyse.js";
import type { Holder } from "../analysis/mutability.js";
import type { Checked } from "../checks/add-checks.js";
import type {
  Comment,
  Constant,
  Declared,
  Enum,
  Expression,
  Field,
  Member,
  Program,
  Routine,
  Struct,
  Table,
  Variable,
} from "../ir.js";
import { calleesIn, isArray } from "../ir-tools.js";
import type { Range } from "../range.js";
import type { Fixed } from "./fixed-names.js";
import { Scope, snakeCase, WATCH } from "./names.js";
import type { Value } from "./values.js";

type Named = Constant | Enum | Member | Struct | Table | Field | Routine | Variable;

/** The state of one translation's back end: the C name of everything, and what the code has used. */
export class Emitter {
  readonly fileScope = new Scope();
  readonly includes = new Set<string>();
  /** The helper functions used so far, by what they are for. */
  readonly helpers = new Map<string, { readonly name: string; readonly text: string }>();
  /** The stand-ins used so far, with their names in the watch. */
  readonly standIns = new Map<Struct, string>();
  readonly watchScope = new Scope();
  readonly guard: string;
  /** The tags of the structs that functions take before their own parameters. */
  readonly watchTag: string;
  readonly mergeTag: string;
  /** The labels of the function being written. */
  labels = new Scope();
  private readonly names = new Map<Named, string>();
  private readonly countNames = new Map<Field | Variable, string>();
  private readonly sortNames = new Map<Routine, string>();
  private readonly namesInProse = new Map<string, string>();

  constructor(
    readonly program: Program,
    readonly checked: Checked,
    /** The pointers that cannot be `const`. */
    readonly writable: ReadonlySet<Holder>,
    readonly prefix: string,
    baseName: string,
    private readonly fixed: Fixed,
    /** Operations nest through this, so no two files import each other. */
    private readonly operations: (emitter: Emitter, expression: Expression, bits: number) => Value,
  ) {
    this.guard = this.fileScope.claim(`_${snakeCase(baseName).toUpperCase()}_H`);
    const tags = new Scope();
    const lower = (name: string): string => `${prefix}_${snakeCase(name)}`;
    const upper = (name: string): string => lower(name).toUpperCase();
    const declareMembers = ({ name, members }: Enum): void => {
      for (const member of members)
        this.declare(member, this.fileScope.claim(upper(`${snakeCase(name)}_${snakeCase(member.name)}`)));
    };

    // Entry points go first, so that a new static function never renames one.
    const written = program.routines.filter(({ isLifted }) => !isLifted);
    for (const routine of new Set([
      ...this.fixedFirst(program.entries).flat(),
      ...written,
      ...program.routines,
    ]))
      this.declare(routine, this.fileScope.claim(lower(routine.name), lower(qualified(program, routine))));
    for (const table of program.tables) this.names.set(table, this.fileScope.claim(lower(table.name)));

    const [fixedEnums, otherEnums] = this.fixedFirst(program.enums);
    fixedEnums.forEach(declareMembers);
    for (const constant of program.constants) {
      this.declare(
        constant,
        isKernelLimit(constant) ? constant.name : this.fileScope.claim(upper(constant.name)),
      );
    }
    otherEnums.forEach(declareMembers);

    this.watchTag = tags.claim(lower(WATCH));
    for (const type of [program.scratch, ...this.fixedFirst([...program.enums, ...program.structs]).flat()])
      this.declare(type, tags.claim(lower(type.name)));
    this.mergeTag = tags.claim(lower("merge"));
    for (const { fields } of [...program.structs, program.scratch]) {
      const scope = new Scope();
      for (const group of this.fixedFirst(fields)) this.nameAll(group, scope);
    }
  }

  fixedFirst<Item extends Routine | Struct | Enum | Field>(items: readonly Item[]): [Item[], Item[]] {
    return [items.filter((item) => this.fixed.has(item)), items.filter((item) => !this.fixed.has(item))];
  }

  private declare(declared: Named & Declared, name: string): void {
    this.names.set(declared, name);
    this.namesInProse.set(declared.name, name);
  }

  /** Names fields or variables. Their own names come before the counts of arrays. */
  nameAll(holders: readonly (Field | Variable)[], scope: Scope): void {
    for (const holder of holders) {
      this.setName(holder, scope.claim(snakeCase(holder.name)));
    }
    for (const holder of holders)
      if (isArray(holder.type)) this.countNames.set(holder, scope.claim(`nr_${snakeCase(holder.name)}`));
  }

  setName(holder: Field | Variable, name: string): void {
    this.names.set(holder, name);
    this.namesInProse.set(holder.name, name);
  }

  nameOf(named: Named): string {
    return required(this.names.get(named), named);
  }

  /** The function that sorts by a comparator. */
  sortNameOf(comparator: Routine): string {
    const wish = this.nameOf(comparator).replace("_compare_", "_sort_");
    const name = this.sortNames.get(comparator) ?? this.fileScope.claim(wish);
    this.sortNames.set(comparator, name);
    return name;
  }

  countNameOf(array: Field | Variable): string {
    return required(this.countNames.get(array), array);
  }

  rangeOf(subject: Expression | Variable | Routine): Range {
    return rangeIn(this.checked.ranges, subject);
  }

  emitOperation(expression: Expression, bits: number): Value {
    return this.operations(this, expression, bits);
  }

  /** Notes that the code needs a kernel header, and returns the name that it needs from there. */
  from(header: string, name: string): string {
    this.includes.add(`<linux/${header}.h>`);
    return name;
  }

  /** A comment with the C names of the identifiers in it. Those that could be plain words stay. */
  prose(comment: Comment = []): Comment {
    const identifier = /\b(?:[a-z][a-z\d]*[A-Z]\w*|[A-Z][A-Z\d]*_\w+)\b/g;
    return comment.map((paragraph) =>
      paragraph.replace(identifier, (name) => this.namesInProse.get(name) ?? name),
    );
  }
}

/** What tells it from a namesake: its folder, or the function that it was cut out of. */
function qualified({ directory, routines }: Program, routine: Routine): string {
  const caller = routine.isLifted && routines.find(({ body }) => calleesIn(body).includes(routine));
  if (caller && !caller.isLifted) return `${routine.name} for ${caller.name}`;
  return `${relative(directory, dirname(routine.node.getSourceFile().fileName))} ${routine.name}`;
}

/** The kernel has this constant under the same name. */
export function isKernelLimit({ name, value }: Constant): boolean {
  return name === "U32_MAX" && value === 2 ** 32 - 1;
}

function required(name: string | undefined, named: Named): string {
  if (name === undefined) throw new Error(`${named.name} has no C name yet`);
  return name;
}

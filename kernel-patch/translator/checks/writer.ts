// The pieces that the checks of one function are made of.
import { rangeIn } from "../analysis/analyse.js";
import type { Doubts } from "../analysis/doubts.js";
import type { Expression, Routine, Statement, Struct, Variable } from "../ir.js";
import { BOOLEAN, integer, kept, nameFor, type Prepared, plainestValue, when } from "../ir-build.js";
import { withOperands } from "../ir-rewrite.js";
import { isArray, operandsOf, subexpressionsOf } from "../ir-tools.js";
import type { Range } from "../range.js";
import type { Pauses } from "./pauses.js";
import { type Probe, placeName, type Unplaced } from "./probes.js";
import { structOf } from "./stand-ins.js";
import type { Charges } from "./work.js";

export interface Needs {
  readonly mayFail: boolean;
  /** Whether it fails may depend on the watch, and not only on what it is given. */
  readonly isErratic: boolean;
  /** The hidden parameters that it takes. */
  readonly watch: boolean;
  readonly scratch: boolean;
}

export interface Shared {
  readonly directory: string;
  readonly doubts: Doubts;
  readonly charges: Charges;
  readonly pauses: Pauses;
  readonly standIns: ReadonlySet<Struct>;
  /** The keys of the calls that are written more than once, which a proof may have taken to be equal. */
  readonly repeatedCalls: ReadonlySet<string>;
  needsOf(routine: Routine): Needs;
  readonly ranges: Map<Expression | Variable | Routine, Range>;
  readonly probes: Probe[];
}

function isCheap(value: Expression): boolean {
  return subexpressionsOf(value).every((part) =>
    part.kind === "binary"
      ? ["+", "-", "*"].includes(part.operator)
      : !["call", "mulDiv", "conditional", "product"].includes(part.kind),
  );
}

export class CheckWriter {
  constructor(
    private readonly routine: Routine,
    readonly shared: Shared,
  ) {}

  inherit(original: Expression, copy: Expression | Variable): void {
    if (original.type.kind === "integer") this.shared.ranges.set(copy, rangeIn(this.shared.ranges, original));
  }

  /** A value that may be written twice. */
  cheap(value: Expression, name: string): Prepared {
    if (isCheap(value)) return { steps: [], value };
    if (!isArray(value.type)) return this.kept(value, name);
    return this.withOperands(
      value,
      operandsOf(value).map((owner) => this.cheap(owner, nameFor(owner))),
    );
  }

  kept(value: Expression, name: string): Prepared {
    const held = kept(value, name);
    this.inherit(value, held.value);
    if (held.value.kind === "variable") this.inherit(value, held.value.variable);
    return held;
  }

  withOperands(expression: Expression, held: readonly Prepared[]): Prepared {
    const value = withOperands(
      expression,
      held.map((each) => each.value),
    );
    this.inherit(expression, value);
    return { steps: held.flatMap(({ steps }) => steps), value };
  }

  probe(probe: Unplaced): string {
    const place = placeName(this.shared.directory, probe.node);
    this.shared.probes.push({ ...probe, place });
    return place;
  }

  #resultOfFailure(node: Expression["node"]): Expression | undefined {
    const { returns: type } = this.routine;
    const struct = structOf(type);
    if (struct && this.shared.standIns.has(struct)) return { kind: "standIn", node, type, struct };
    // The name of a member would seem to mean something.
    if (type.kind === "enum") return integer(node, 0);
    return type.kind === "void" ? undefined : plainestValue(node, type);
  }

  leaveIf(condition: Expression): Statement {
    return when(condition, [{ kind: "return", value: this.#resultOfFailure(condition.node) }]);
  }

  failIf(condition: Expression, probe: Unplaced): Statement {
    return this.leaveIf({
      kind: "fails",
      node: probe.node,
      type: BOOLEAN,
      condition,
      place: this.probe(probe),
    });
  }
}

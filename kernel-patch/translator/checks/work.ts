// Plans which loops draw on the budget, so that no call does much more work than that allows.
//
// A loop is left alone if all that it does is proved small, or is a few passes over the input. Any other
// tests the budget in each round. Inside such a one, a long loop that is proved to end only pays.
import type { Block, Field, Program, Rounds, Routine, Statement, StatementOf, Toll } from "../ir.js";
import {
  arrayTypeOf,
  blocksOf,
  calleesIn,
  expressionsIn,
  expressionsOf,
  subexpressionsOf,
} from "../ir-tools.js";
import { InputSpans } from "./loop-shapes.js";

/** What a call of an entry point may do with no test. */
export interface Allowance {
  /** The least budget that its caller gives. */
  readonly rounds: number;
  /** More rounds for each item of its input. */
  readonly roundsPerItem: number;
}

export interface Charge extends Toll {
  readonly isTested: boolean;
}

/** A function is charged as a whole if it fans out into too many calls. */
export type Charges = ReadonlyMap<Rounds | Routine, Charge>;

/** In rounds and calls. */
interface Work {
  /** Between two tests: a fixed amount, and an amount for each item of the input's `spans`. */
  readonly fixed: number;
  readonly perItem: number;
  readonly spans: readonly Field[];
  /** What nothing inside pays for. */
  readonly unpaid: number;
}

const NONE: Work = { fixed: 0, perItem: 0, spans: [], unpaid: 0 };
const ONE: Work = { ...NONE, fixed: 1, unpaid: 1 };
/** The calls and short inner loops that the price of one round covers. */
const GRAIN = 8;
const MOVES_PER_ROUND = 32;
const DEEPEST = 8;

function sum(parts: readonly Work[]): Work {
  const total = (name: "fixed" | "perItem" | "unpaid"): number =>
    parts.reduce((all, part) => all + part[name], 0);
  return {
    fixed: total("fixed"),
    perItem: total("perItem"),
    unpaid: total("unpaid"),
    spans: [...new Set(parts.flatMap(({ spans }) => spans))],
  };
}

function calleesOf(statement: Statement): Routine[] {
  return expressionsOf(statement)
    .flatMap(subexpressionsOf)
    .flatMap((each) => (each.kind === "call" ? [each.routine] : []));
}

function roundsOf(statement: Statement): Rounds | undefined {
  return statement.kind === "loop" || statement.kind === "sort" ? statement.rounds : undefined;
}

/** The least allowance of the entry points that reach each function. */
function allowancesOf(
  { routines, entries }: Program,
  ofEntry: (name: string) => Allowance,
): Map<Routine, Allowance> {
  const allowances = new Map(entries.map((entry) => [entry, ofEntry(entry.name)]));
  for (const routine of routines.toReversed()) {
    const own = allowances.get(routine);
    for (const each of own ? expressionsIn(routine.body) : []) {
      if (own && each.kind === "call" && own.rounds < (allowances.get(each.routine)?.rounds ?? Infinity))
        allowances.set(each.routine, own);
    }
  }
  return allowances;
}

/** Works from the callees up. */
class Survey {
  /** What would be charged, if it ran inside something that is tested. */
  readonly prices = new Map<Rounds | Routine, Omit<Charge, "depth">>();
  readonly #work = new Map<Routine, Work>();
  readonly #spans: InputSpans;
  #allowance: Allowance = { rounds: 0, roundsPerItem: 0 };

  constructor(
    program: Program,
    private readonly mostRounds: ReadonlyMap<Rounds, number>,
  ) {
    this.#spans = new InputSpans(program);
  }

  routine(routine: Routine, allowance: Allowance, isCalled: boolean): void {
    this.#allowance = allowance;
    const work = sum([ONE, this.#block(routine.body)]);
    const isTested = isCalled && !routine.isLifted && this.#isExcessive(work);
    if (isTested) this.prices.set(routine, { price: this.#priceOf(work), isTested });
    this.#work.set(routine, isTested ? ONE : work);
  }

  #priceOf({ unpaid }: Work): number {
    return Math.min(Math.ceil(unpaid / GRAIN), 2 ** 31 - 1);
  }

  #isExcessive({ fixed, perItem, spans }: Work): boolean {
    return fixed > this.#allowance.rounds || perItem > this.#allowance.roundsPerItem || spans.length > 2;
  }

  #block(block: Block): Work {
    return sum(block.map((statement) => this.#statement(statement)));
  }

  #statement(statement: Statement): Work {
    const calls = calleesOf(statement).map((callee) => this.#work.get(callee) ?? ONE);
    if (statement.kind === "loop") return this.#loop(statement, sum(calls));
    if (statement.kind === "sort") {
      const items = arrayTypeOf(statement.list).capacity.value;
      return this.#repeated(statement.rounds, sum([ONE, ...calls]), items * Math.ceil(Math.log2(items)));
    }
    const moves =
      statement.kind === "remove"
        ? Math.floor(arrayTypeOf(statement.list).capacity.value / MOVES_PER_ROUND)
        : 0;
    return sum([
      ...calls,
      { ...NONE, fixed: moves, unpaid: moves },
      ...blocksOf(statement).map((block) => this.#block(block)),
    ]);
  }

  #loop(loop: StatementOf<"loop">, condition: Work): Work {
    const { rounds, start, body, step } = loop;
    const round = sum([ONE, condition, this.#block(body), this.#block(step)]);
    // The condition is also evaluated when no round follows.
    const around = sum([this.#block(start), condition]);
    if (!rounds) return around;
    // As in the kernel, going over a mask counts as one operation.
    const isOne = round.unpaid === 1 && round.fixed === 1 && this.#spans.isOverMask(loop);
    return sum([
      around,
      this.#repeated(rounds, round, this.mostRounds.get(rounds) ?? 0, this.#spans.passOf(loop), isOne),
    ]);
  }

  #repeated(rounds: Rounds, round: Work, most: number, span?: Field, isOne = false): Work {
    const times = (amount: number): number => (amount === 0 ? 0 : amount * most);
    const unpaid = isOne ? 1 : times(round.unpaid);
    const isPass = span !== undefined && most > GRAIN && !round.spans.includes(span);
    const all: Work = isPass
      ? { fixed: 0, perItem: round.fixed + round.perItem, spans: [...round.spans, span], unpaid }
      : { fixed: times(round.fixed), perItem: times(round.perItem), spans: round.spans, unpaid };
    const isTested = most === Infinity || this.#isExcessive(all);
    if (!isTested && unpaid <= GRAIN) return all;
    this.prices.set(rounds, { price: this.#priceOf(round), isTested });
    return isTested ? ONE : { ...all, unpaid: 1 };
  }
}

/** Works from the entry points down, counting the tests that each place is inside of. */
function chargesFrom({ routines }: Program, prices: Survey["prices"]): Charges {
  const charges = new Map<Rounds | Routine, Charge>();
  const depths = new Map<Routine, number>();
  const enter = (subject: Rounds | Routine | undefined, depth: number): number => {
    const priced = subject && prices.get(subject);
    if (subject && priced && (priced.isTested || depth > 0))
      charges.set(subject, { ...priced, depth: Math.min(depth, DEEPEST) });
    return priced?.isTested ? depth + 1 : depth;
  };
  const visit = (block: Block, outer: number): void => {
    for (const statement of block) {
      const depth = enter(roundsOf(statement), outer);
      for (const callee of calleesOf(statement)) depths.set(callee, Math.max(depth, depths.get(callee) ?? 0));
      for (const inner of blocksOf(statement)) visit(inner, depth);
    }
  };
  for (const routine of routines.toReversed()) visit(routine.body, enter(routine, depths.get(routine) ?? 0));
  return charges;
}

export function planCharges(
  program: Program,
  mostRounds: ReadonlyMap<Rounds, number>,
  allowanceOf: (entry: string) => Allowance,
): Charges {
  const survey = new Survey(program, mostRounds);
  const allowances = allowancesOf(program, allowanceOf);
  const called = new Set(program.routines.flatMap(({ body }) => calleesIn(body)));
  for (const routine of program.routines) {
    const allowance = allowances.get(routine);
    if (allowance) survey.routine(routine, allowance, called.has(routine));
  }
  return chargesFrom(program, survey.prices);
}

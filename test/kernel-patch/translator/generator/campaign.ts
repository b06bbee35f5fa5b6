import fc from "fast-check";
import { ts } from "ts-morph";
import { expect } from "vitest";
import { analyse } from "../../../../kernel-patch/translator/analysis/analyse.js";
import { lowerProgram } from "../../../../kernel-patch/translator/frontend/program.js";
import { loadSources } from "../../../../kernel-patch/translator/frontend/sources.js";
import { hull, type Range } from "../../../../kernel-patch/translator/range.js";
import { type Outcome, runBothSides, type Toolchain, type Trial } from "../support/both-sides.js";
import { inDirectory, load, orRefusal } from "../support/sources.js";
import { trials } from "./programs.js";

/** Shrinking compiles each attempt, so it gets a time limit. A failure is reported all the same. */
const SHRINKING = { interruptAfterTimeLimit: 100_000 };

function show({ files }: Trial): string {
  return files["index.ts"];
}

/**
 * Holds each generated program to "refused, or equal on both sides". All are compiled in one batch;
 * only the smaller ones that fast-check tries after a failure are compiled one by one.
 */
export function compareGenerated(
  numRuns: number,
  daring: number,
  toolchain: Toolchain,
  erring = 0,
): Outcome[] {
  const sample = fc.sample(trials(daring, erring), { numRuns });
  const known = new Map<string, Outcome>();
  let batchFailure: unknown;
  try {
    for (const [index, outcome] of runBothSides(sample, toolchain).entries())
      known.set(JSON.stringify(sample[index]), outcome);
  } catch (error) {
    batchFailure = error;
  }
  const property = fc.property(trials(daring, erring), (trial) => {
    const { javascript, c, source } = known.get(JSON.stringify(trial)) ?? runBothSides([trial], toolchain)[0];
    expect(c, `${show(trial)}\n${source}`).toEqual(javascript);
  });
  fc.assert(property, { numRuns, ...SHRINKING });
  if (batchFailure) throw batchFailure;
  return [...known.values()];
}

export function shareAccepted(outcomes: readonly Outcome[]): number {
  return outcomes.filter(({ refusals }) => refusals.length === 0).length / outcomes.length;
}

/** Whether the node is a value in its own right, and not a place or an assignment. */
function isValue(node: ts.Node, checker: ts.TypeChecker): boolean {
  const isUpdate = (one: ts.Node) =>
    /^(\+\+|--)|(\+\+|--)$/.test(one.getText()) ||
    (ts.isBinaryExpression(one) && /^[-+]?=$/.test(one.operatorToken.getText()));
  const { parent } = node;
  return (
    !isUpdate(node) &&
    !(isUpdate(parent) && !(ts.isBinaryExpression(parent) && parent.right === node)) &&
    !ts.isForOfStatement(parent) &&
    !ts.isArrayLiteralExpression(parent) &&
    !ts.isOptionalChain(node) &&
    // The IR has parts of its own under a fraction, a declared name or an array.
    !(ts.isBinaryExpression(node) && /\/|\d\.\d/.test(node.getText())) &&
    !ts.isNumericLiteral(node) &&
    parent.name !== node &&
    (checker.getTypeAtLocation(node).flags & ts.TypeFlags.NumberLike) !== 0 &&
    ts.isExpression(node)
  );
}

/** The program with each integer expression wrapped in `probe(min, max, …)`, from the analysis. */
function withProbes(directory: string): string | undefined {
  const sources = loadSources(directory);
  const { program, errors } = lowerProgram(sources);
  const analysis = analyse(program);
  if (errors.length + analysis.errors.length > 0) return undefined;
  const ranges = new Map<ts.Node, Range>();
  for (const [subject, range] of analysis.ranges) {
    // What `checked` is about to reject has no range to keep to.
    const isJudged = "node" in subject && /^checked\(/.test(subject.node.parent.getText());
    if (
      !isJudged &&
      "kind" in subject &&
      subject.kind !== "integer" &&
      isValue(subject.node, sources.program.getTypeChecker())
    )
      ranges.set(subject.node, hull(range, ranges.get(subject.node) ?? range));
  }
  const rewrite = (node: ts.Node): string => {
    const text = node.getChildCount() === 0 ? node.getFullText() : node.getChildren().map(rewrite).join("");
    const range = ranges.get(node);
    return range ? ` probe(${range.min}, ${range.max}, ${text})` : text;
  };
  return rewrite(sources.root);
}

/** A wrong range need not show in a result, so this checks every value on the way. Returns their number. */
export function probeGenerated(numRuns: number, daring: number): number {
  let probed = 0;
  const probe = (min: number, max: number, value: number) => {
    // Before `??`, an item may be missing.
    if (value === undefined) return value;
    if (!(value >= min && value <= max)) throw new Error(`${value} is outside ${min} to ${max}`);
    probed++;
    return value;
  };
  const property = fc.property(trials(daring), ({ files, calls }) => {
    const text = orRefusal(() => inDirectory(files, withProbes));
    if (typeof text !== "string") return;
    const exports = load({ "index.ts": text }, { probe });
    for (const [name, argumentLists] of Object.entries(calls)) {
      for (const args of argumentLists) {
        try {
          exports[name](...structuredClone(args));
        } catch (error) {
          if (!(error instanceof RangeError)) throw error;
        }
      }
    }
  });
  fc.assert(property, { numRuns, ...SHRINKING });
  return probed;
}

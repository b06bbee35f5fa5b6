import type { Params } from "../../../model/core/policy.js";
import { U32_MAX } from "../../../model/core/subset.js";
import type { Param, Scalar, Schema } from "../../../model/schema/schema.js";
import type { Dice } from "./dice.js";
import { Edges, roleOf } from "./edges.js";
import { clamp, edgy } from "./numbers.js";

function percent(dice: Dice, usual: number): number {
  if (dice.chance(0.4)) return usual;
  return dice.chance(0.5) ? dice.pick([0, 0, 1, 50, 99, 100]) : dice.between(0, 100);
}

function windowSize(dice: Dice, usual: number, max: number): number {
  // A short window lets the prediction go where it is aimed.
  if (dice.chance(0.55)) return dice.pick([1, 1, 1, 2, 3, 4]);
  return dice.chance(0.5) ? dice.pick([usual, max]) : dice.between(1, max);
}

function drawParam(dice: Dice, param: Param, edges: Edges): Scalar {
  const { name, type, default: usual } = param;
  if (type.kind === "boolean") return dice.chance(0.5);
  if (type.kind === "enum") return dice.pick(type.values);
  const { min, max } = type;
  if (name === "window") return clamp(windowSize(dice, Number(usual), max), min, max);
  if (roleOf(param) === "percent") return Math.max(percent(dice, Number(usual)), min);
  // The default is where a model does its ordinary work.
  if (dice.chance(0.4)) return Number(usual);
  if (dice.chance(0.3)) return clamp(Number(usual) + dice.between(-3, 3), min, max);
  return edges.anyIn(dice, min, max);
}

/** Mostly such that Equation 4 can reach `cpus`. */
export function drawParams(dice: Dice, schema: Schema, cpus: number): Params {
  const steepest = Math.floor(U32_MAX / 2 / (cpus + 1) ** 2);
  const isExtreme = cpus < 64 && dice.chance(0.15);
  const params: Record<string, Scalar> = {
    inclinationPpm: edgy(dice, 1, isExtreme ? U32_MAX : steepest),
    baselinePpm: edgy(dice, 0, isExtreme ? U32_MAX : 2 ** 30),
  };
  const edges = new Edges(schema);
  for (const param of schema.params)
    if (!Object.hasOwn(params, param.name)) params[param.name] = drawParam(dice, param, edges);
  return params as unknown as Params;
}

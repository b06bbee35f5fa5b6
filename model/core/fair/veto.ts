import type { Move } from "../policy.js";
import { Mark } from "./types.js";

/** It refuses only a move that gives no task more CPU time. */
export function vetoesMove(move: Move): boolean {
  if (move.mark === Mark.Parted) return move.fromTasks === 1 && move.fromLlcId !== move.toLlcId;
  const hungry = move.mark === Mark.Hungry;
  if (!hungry && move.mark !== Mark.Quiet) return false;
  if (move.fromIntensive !== hungry || move.toIntensive === hungry) return false;
  return move.toTasks > 0 && move.fromWeight <= move.toWeight;
}

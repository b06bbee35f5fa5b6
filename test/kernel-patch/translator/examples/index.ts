import type { Trial } from "../support/both-sides.js";
import { ARITHMETIC } from "./arithmetic.js";
import { CONTROL } from "./control.js";
import { DATA } from "./data.js";
import { EVERYDAY } from "./everyday.js";
import { FAILURES } from "./failures.js";

/** A small program for each construct of the subset, by what it shows. */
export const EXAMPLES: Record<string, Trial> = {
  ...ARITHMETIC,
  ...CONTROL,
  ...DATA,
  ...EVERYDAY,
  ...FAILURES,
};

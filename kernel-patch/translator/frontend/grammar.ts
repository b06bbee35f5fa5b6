import type { Grammar } from "./context.js";
import { lowerExpression } from "./expressions.js";
import { lowerCondition } from "./operators.js";
import { lowerBody, lowerStatements } from "./statements.js";
import { lowerStoredType } from "./types.js";

export const GRAMMAR: Grammar = {
  lowerExpression,
  lowerCondition,
  lowerStatements,
  lowerBody,
  lowerStoredType,
};

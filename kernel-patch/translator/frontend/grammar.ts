import type { Grammar } from "./context.js";
import { lowerExpression } from "./expressions.js";
import { lowerBody, lowerStatements } from "./statements.js";
import { lowerStoredType } from "./types.js";

export const GRAMMAR: Grammar = { lowerExpression, lowerStatements, lowerBody, lowerStoredType };

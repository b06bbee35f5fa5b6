import { SCHEMA } from "../core/schema.generated.js";
import type { Schema } from "./schema.js";

export const SHIPPED_SCHEMA: Schema = SCHEMA;

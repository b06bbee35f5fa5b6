// Stored traces, older model copies and programs that name no variant mean the first release's default.
import { type Param, type Schema, VARIANT } from "../schema/schema.js";
import { isOfType } from "../schema/values.js";

const [FIRST_DEFAULT, LATER_DEFAULT] = ["repaired", "fair"];

export function asStored(param: Param): Param {
  const isLater = param.name === VARIANT && param.default === LATER_DEFAULT;
  return isLater && isOfType(FIRST_DEFAULT, param.type) ? { ...param, default: FIRST_DEFAULT } : param;
}

export function withStoredDefaults(schema: Schema): Schema {
  return { ...schema, params: schema.params.map(asStored) };
}

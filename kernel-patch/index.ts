export { type CheckOptions, type CheckResult, checkCompiles } from "./build/check.js";
export { initModel } from "./model-copy/init.js";
export { loadModel, type Model } from "./model-copy/load.js";
export { type GenerateOptions, generateSeries, type Series } from "./series/generate.js";
export type { Identity } from "./series/identity.js";
export { type RemoveOptions, removeSeries, type UpdateOptions, updateSeries } from "./series/revise.js";
export type { TreeChange } from "./series/tree-change.js";
export { type WriteOptions, writeSeries } from "./series/write.js";

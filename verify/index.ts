export type { Finding, Verdict, VerifyResult } from "./differential/comparison/result.js";
export type { VerifyOptions } from "./differential/options.js";
export { verify, verifyTraces } from "./differential/verify.js";
export { resolvePlatform } from "./formats/platform/resolve.js";
export type { TraceHeader } from "./formats/trace/header.js";
export { readTrace, type TraceRecord } from "./formats/trace/read.js";
export { type ReplayedInterval, type ReplayOptions, replayTrace } from "./formats/trace/replay.js";
export { TraceWriter } from "./formats/trace/write.js";
export { type LiveOptions, type LiveResult, runLive } from "./live/run.js";

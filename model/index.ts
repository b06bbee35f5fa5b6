export {
  Balancer,
  type BalancerOptions,
  type Move,
} from "./balancer/balancer.js";
export { explain, explainTask } from "./balancer/explain.js";
export type { Explanation } from "./balancer/explanation.js";
export type { MeasuredTask, Outcome } from "./balancer/outcome.js";
export type { Core } from "./balancer/shipped-core.js";
export { InconclusiveError, InputError, ModelFailure } from "./basics/errors.js";
export {
  type CacheCounts,
  contentionLevel,
  predictedDegradation,
  predictedNumber,
  sensitivity,
} from "./contention/equations.js";
export { type CpuMatch, type PerfEvent, PLATFORMS, type Platform, paramsOf } from "./contention/platforms.js";
export { DEFAULT_PARAMS, type PartialParams, type Settings } from "./records/params.js";
export type {
  Action,
  Decision,
  DomainState,
  Interval,
  OneWayMove,
  Params,
  Swap,
  Task,
} from "./records/types.js";
export type { Schema } from "./schema/schema.js";
export { builtInScenario, SCENARIO_NAMES } from "./simulator/built-in.js";
export { type CompareOptions, type Comparison, compare } from "./simulator/compare.js";
export type { PolicyName } from "./simulator/policies/policy.js";
export { type SimulateOptions, type SimulationResult, simulate } from "./simulator/result.js";
export { defineScenario, type Scenario } from "./simulator/scenario.js";
export type { ScenarioSpec } from "./simulator/scenario-schema.js";
export type { SimulatedInterval } from "./simulator/simulation.js";
export { SUITE_NAMES } from "./simulator/suite.js";

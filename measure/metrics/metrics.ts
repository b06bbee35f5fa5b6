import type { Scope } from "../../formats/perf/stat-row.js";
import { inputName } from "../../host/input/decode.js";
import { type Core, schemaOf } from "../../model/balancer/shipped-core.js";
import { InputError } from "../../model/basics/errors.js";
import { printable } from "../../model/basics/safe-text.js";
import type { Platform } from "../../model/contention/platforms.js";
import { U32_MAX } from "../../model/core/subset.js";
import { checkParams } from "../../model/records/params.js";
import { labelOf, overlapWarnings } from "../event-name.js";
import { formerEventWarnings } from "../former-events.js";
import { isPerCore } from "../per-core.js";
import { EventIndex } from "../stat/event-index.js";
import { framesOf } from "../stat/frames.js";
import { weighCoreTypes } from "../stat/hybrid.js";
import { type Scan, scanStatFile } from "../stat/scan.js";
import { isInBytes, seriesOf } from "../stat/series.js";
import { isInLines, labelWithUnits, trafficUnits, type UnitRequest } from "../traffic-unit.js";
import { type Choice, chooseEvents, type EventRequest, mentionOf, type Role } from "./choose-events.js";
import { figuresOf, type IntervalMetrics, type SeriesByRole } from "./figures.js";

export interface MetricsRequest extends EventRequest, UnitRequest {
  readonly core: Core;
  readonly window?: number;
  readonly cpuCount?: number;
  /** For the rows of a hybrid CPU. Default: as the file shows. */
  readonly scope?: Scope;
}

export interface Metrics {
  readonly intervals: readonly IntervalMetrics[];
  /** The file's events that the figures come from. */
  readonly events: Readonly<Partial<Record<Role, string>>>;
  /** Reasons to doubt a figure. */
  readonly warnings: readonly string[];
  /** Each figure that could not be given, and what it lacks. */
  readonly lacking: readonly string[];
}

type Choices = Record<Role, Choice>;

const SENSITIVITY_ROLES: readonly Role[] = ["llcMisses", "llcReferences", "stallCycles", "cycles"];

function constantsLack(platform: Platform | undefined): string[] {
  if (platform === undefined) return ["the machine's constants: pass --platform"];
  if (platform.constants !== undefined) return [];
  return [
    `constants, and none are published for ${platform.name}: run mlb calibrate, ` +
      "and pass its file to --platform (the default policy does without the prediction)",
  ];
}

function describeLacks(
  choices: Choices,
  series: SeriesByRole,
  intervals: Metrics["intervals"],
  platform?: Platform,
): string[] {
  const lack = (...roles: Role[]): string[] =>
    roles.flatMap((role) =>
      series[role] === undefined
        ? choices[role].lack
        : (series[role].failure?.replace(/ (is|has) /, ", which $1 ") ?? []),
    );
  const hasTime = intervals.some(({ durationNs }) => durationNs !== null);
  const level = lack("bufferFull", "traffic");
  const sensitivity = lack(...SENSITIVITY_ROLES);
  const figures = {
    bandwidth: [...lack("traffic"), ...(hasTime ? [] : ["the elapsed time: use -I, or count duration_time"])],
    "the contention level": level,
    "the prediction": [...(level.length > 0 ? ["the contention level"] : []), ...constantsLack(platform)],
    sensitivity,
    "predicted degradation": [
      ...(level.length > 0 ? ["the contention level"] : []),
      ...(sensitivity.length > 0 ? ["sensitivity"] : []),
    ],
  };
  return Object.entries(figures)
    .filter(([, lacks]) => lacks.length > 0)
    .map(([figure, lacks]) => `${figure} needs ${lacks.join(", and ")}`);
}

function doubts(choices: Choices, series: SeriesByRole, intervals: Metrics["intervals"]): string[] {
  const hasSensitivity = SENSITIVITY_ROLES.every(
    (role) => series[role] && series[role].failure === undefined,
  );
  const used: Role[] = ["traffic", "bufferFull", ...(hasSensitivity ? SENSITIVITY_ROLES : [])];
  const warnings = used.flatMap((role) => series[role]?.warnings ?? []);
  for (const [role, quantity] of [
    ["traffic", "memory traffic"],
    ["bufferFull", "a full request buffer"],
  ] as const) {
    const { sum, isStandIn } = choices[role];
    if (sum.length > 0 && isStandIn) warnings.push(`${labelOf(sum)} is only a stand-in for ${quantity}`);
  }
  const isCounted = (index: number): boolean =>
    SENSITIVITY_ROLES.every((role) => typeof series[role]?.counts[index] === "number");
  const impossible = intervals.filter(
    ({ sensitivity }, index) => sensitivity === null && isCounted(index),
  ).length;
  if (impossible > 0)
    warnings.push(
      `no sensitivity for ${impossible} of the intervals: there are more misses than references, ` +
        "or more stalls than cycles",
    );
  if (intervals.some(({ levelPpm }) => levelPpm === U32_MAX))
    warnings.push(
      `the level reached its ceiling of ${U32_MAX / 1e6}; are the two events the right way round?`,
    );
  if (intervals.some(({ levelPpm, traffic }) => levelPpm !== null && traffic === 0))
    warnings.push("where there was no traffic, the level is 0 by definition");
  return warnings;
}

function refuseIfUseless(
  choices: Choices,
  series: SeriesByRole,
  intervals: Metrics["intervals"],
  index: EventIndex,
): void {
  const hasFigure = intervals.some(
    ({ traffic, bufferFull, sensitivity }) => (traffic ?? bufferFull ?? sensitivity) !== null,
  );
  const failures = (["traffic", "bufferFull", "stallCycles"] as const).flatMap((role) =>
    choices[role].isNamed || !hasFigure ? (series[role]?.failure ?? []) : [],
  );
  if (failures.length > 0)
    throw new InputError([...new Set(failures)].map((failure) => `${index.fileName}: ${failure}`).join("\n"));
  if (hasFigure) return;
  throw new InputError(
    `${index.fileName}: no figure can be given without ${choices.traffic.lack}, ` +
      `and ${choices.bufferFull.lack}; the file has ${index.describe()}`,
  );
}

function metricsOf({ blocks, doubtfulLines }: Scan, fileName: string, request: MetricsRequest): Metrics {
  const { core, platform, window, cpuCount, scope } = request;
  const index = new EventIndex(fileName, blocks);
  const choices = chooseEvents(request, index);
  const needed = [choices.traffic, choices.bufferFull].flatMap(({ sum }) =>
    sum.map((event) => index.matches(event)),
  );
  const warnings = [request.trafficEvent, request.fullEvent].flatMap(overlapWarnings);
  const warn = (message: string): void => void warnings.push(message);
  const isNeeded = (event: string): boolean => needed.some((spellings) => spellings.has(event));
  const frames = weighCoreTypes(framesOf(blocks, { fileName, isNeeded, warn }), index, scope, warn);
  if (doubtfulLines.length > 0) {
    const others = doubtfulLines.length > 1 ? `, like ${doubtfulLines.length - 1} more` : "";
    warnings.push(
      `line ${doubtfulLines[0]} names an event but is not a whole row of perf's, and was left out${others}`,
    );
  }

  const traffic = choices.traffic.sum;
  const units = trafficUnits(traffic, traffic.length > 0 ? request : {}, (event) =>
    isInBytes(event, frames, index),
  );
  warnings.push(...units.warnings);
  const series: SeriesByRole = {};
  const events: Partial<Record<Role, string>> = {};
  for (const [role, { sum }] of Object.entries(choices) as [Role, Choice][]) {
    if (sum.length === 0) continue;
    series[role] = seriesOf(sum, frames, index, {
      isPerCore: (event) => role === "bufferFull" && isPerCore(event, platform),
      units: role === "traffic" ? units : undefined,
    });
    events[role] = printable(labelOf(sum));
  }
  if (!isInLines(units)) events.traffic = `${printable(labelWithUnits(traffic, units))}, in cache lines`;
  const params = platform?.constants && checkParams({ ...platform.constants, window }, schemaOf(core));
  const intervals = figuresOf(frames, series, { core, params, cpuCount });
  refuseIfUseless(choices, series, intervals, index);
  return {
    intervals,
    events,
    warnings: [
      ...new Set([
        ...warnings,
        ...formerEventWarnings(choices.traffic.sum, request.platform),
        ...doubts(choices, series, intervals),
      ]),
    ].map(printable),
    lacking: describeLacks(choices, series, intervals, platform).map(printable),
  };
}

/** Applies Equations 1 to 4 to the output of `perf stat`. `-` is standard input. */
export async function readMetrics(path: string, request: MetricsRequest): Promise<Metrics> {
  const scan = await scanStatFile(path, mentionOf(request));
  const complaints = scan.complaint === undefined ? [] : [scan.complaint];
  try {
    const metrics = metricsOf(scan, inputName(path), request);
    return { ...metrics, warnings: [...complaints, ...metrics.warnings] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw scan.otherwise ?? new InputError([error.message, ...complaints].join("\n"));
  }
}

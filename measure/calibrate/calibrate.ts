import { constants as access, accessSync, existsSync, statSync } from "node:fs";
import { basename, dirname, extname } from "node:path";
import { identifyCpu } from "../../formats/platform/detect.js";
import { asDescription, checkPlatform, writePlatformFile } from "../../formats/platform/file.js";
import { fileError } from "../../host/files.js";
import { inputName } from "../../host/input/decode.js";
import type { Core } from "../../model/balancer/shipped-core.js";
import { formatCpuList } from "../../model/basics/cpu-list.js";
import { InconclusiveError, InputError } from "../../model/basics/errors.js";
import { printable } from "../../model/basics/safe-text.js";
import { type Calibration, type CalibrationPoint, calibrate } from "../../model/contention/calibration.js";
import { PERF_TYPE_RAW, type Platform } from "../../model/contention/platforms.js";
import {
  type CounterRequest,
  type Counters,
  chooseCounters,
  describeCounters,
  namedCounters,
} from "../choose-counters.js";
import { machineNotes } from "../controls/controls.js";
import { labelOf, overlapWarnings } from "../event-name.js";
import { isPerCore } from "../per-core.js";
import { checkCountable } from "../run-perf.js";
import { isInLines, labelWithUnits, trafficUnits } from "../traffic-unit.js";
import { refusalByControls } from "./controls.js";
import { perfEventOf } from "./event-code.js";
import { planStress, type StressRequest } from "./plan.js";
import { readPoints } from "./points.js";
import { runStressTest } from "./stress.js";

export interface CalibrateRequest extends CounterRequest, StressRequest {
  readonly core: Core;
  /** A table of points, in place of the stress test. */
  readonly points?: string;
  /** The platform file. Without it, the fit to a table is only shown. */
  readonly out?: string;
  /** Default: from the name of `out`. */
  readonly name?: string;
  tell(message: string): void;
  /** Called before a refusal too, so that the points are not lost. */
  show(calibration: Calibration): void;
}

interface Measurement {
  readonly points: readonly CalibrationPoint[];
  readonly method: string;
  /** Still without constants. Absent when no file was asked for. */
  readonly platform?: Platform;
}

const DEFAULT_OUT = "mlb-platform.json";

function checkWritable(path: string): void {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory()) throw new Error("it is a folder");
    accessSync(stats === undefined ? dirname(path) : path, access.W_OK);
  } catch (error) {
    throw fileError(path, "write", error);
  }
}

function nameFrom(path: string): string {
  return (
    basename(path, extname(path))
      .replace(/[^\w.-]+/g, "-")
      .replace(/^[^A-Za-z0-9]+/, "")
      .slice(0, 32) || "calibrated"
  );
}

/** Made, and checked, before the stress test, which takes too long to be wasted on a bad name. */
async function draftPlatform(out: string, request: CalibrateRequest, counters: Counters): Promise<Platform> {
  checkWritable(out);
  const [trafficEvent, fullEvent] = [
    await perfEventOf(counters.traffic[0]),
    await perfEventOf(counters.full[0]),
  ];
  const here = identifyCpu();
  const elsewhere = request.points === undefined ? undefined : request.platform;
  const hasRawCode = [trafficEvent, fullEvent].some(({ type }) => type === PERF_TYPE_RAW);
  const platform = {
    name: request.name ?? nameFrom(out),
    description:
      elsewhere?.description ??
      asDescription(request.points === undefined ? here.brand : "Fitted to a table of points"),
    cpu: hasRawCode ? (elsewhere ? elsewhere.cpu : here.match) : undefined,
    trafficEvent,
    fullEvent: isPerCore(counters.full[0], counters.platform) ? { ...fullEvent, perCore: true } : fullEvent,
  };
  checkPlatform(platform);
  return platform;
}

async function fromTable(path: string, request: CalibrateRequest): Promise<Measurement> {
  const points = await readPoints(path, request.core);
  const method = "a table of points measured elsewhere";
  if (request.out === undefined) return { points, method };
  const counters = chooseCounters(request, true);
  if (request.platform === undefined && (counters.traffic[0].known ?? counters.full[0].known) !== undefined)
    request.tell(
      `warning: the file takes the events of this machine's CPU, ${counters.platform?.name}; ` +
        "for points from another kind, pass --platform",
    );
  return { points, method, platform: await draftPlatform(request.out, request, counters) };
}

async function fromThisMachine(request: CalibrateRequest): Promise<Measurement> {
  const [plan, counters] = [planStress(request), chooseCounters(request)];
  for (const note of machineNotes()) request.tell(note);
  for (const { spelling, label } of [...counters.traffic, ...counters.full])
    await checkCountable(spelling, label);
  const platform =
    request.out === undefined ? undefined : await draftPlatform(request.out, request, counters);
  const refusal = await refusalByControls(counters, plan.stressed[0], request);
  if (refusal !== undefined) {
    request.show({ refusal });
    throw new InconclusiveError(`the events are refused: ${refusal}`);
  }
  const method =
    `0 to ${plan.stressed.length} streams of ${plan.mebibytes} MiB on CPUs ` +
    `${formatCpuList(plan.stressed)}, ${plan.repeats} × ${plan.seconds} s each`;
  request.tell(`Stress test: ${method}; ${describeCounters(counters)}. Keep the machine otherwise idle.`);
  return { points: await runStressTest(counters, plan, request.core, request.tell), method, platform };
}

/** Why the kernel could not count what is to be fitted, if so. */
function limitOfFile(request: CalibrateRequest): { limit: string; remedy: string } | undefined {
  const traffic = namedCounters("--traffic-event", request.trafficEvent);
  const sum = [traffic, namedCounters("--full-event", request.fullEvent)].find(({ length }) => length > 1);
  if (sum !== undefined)
    return {
      limit: `${labelOf(sum)}, since the kernel counts one event for each quantity`,
      remedy: "name one",
    };
  const counted = request.trafficBytes === undefined ? traffic : chooseCounters(request).traffic;
  const units = trafficUnits(counted, request);
  if (isInLines(units)) return undefined;
  return {
    limit: `${labelWithUnits(counted, units)}, since the kernel takes each count for a cache line`,
    remedy: "name an event that counts lines",
  };
}

/** A stress test takes minutes, so its result is always kept, though not over a file that nobody named. */
function outOf(request: CalibrateRequest): string | undefined {
  const { out, points, tell } = request;
  const found = limitOfFile(request);
  if (found !== undefined) {
    const limit = `a platform file cannot hold ${printable(found.limit)}`;
    if (out !== undefined)
      throw new InputError(`--out: ${limit}; ${found.remedy}, or leave out --out to see the fit`);
    tell(`warning: the fit is only shown: ${limit}`);
    return undefined;
  }
  if (out !== undefined || points !== undefined) return out;
  if (existsSync(DEFAULT_OUT))
    throw new InputError(`${DEFAULT_OUT}: is there already; name a file with --out`);
  return DEFAULT_OUT;
}

/** Measures or reads the points, and fits them. Gives the platform file that it wrote, if any. */
export async function calibratePlatform(given: CalibrateRequest): Promise<string | undefined> {
  const request = { ...given, out: outOf(given) };
  for (const warning of [request.trafficEvent, request.fullEvent].flatMap(overlapWarnings))
    request.tell(`warning: ${warning}`);
  const table = request.points;
  const { points, method, platform } = await (table === undefined
    ? fromThisMachine(request)
    : fromTable(table, request));
  const calibration = calibrate(points);
  request.show(calibration);
  const { constants, fit, refusal, warning } = calibration;
  if (constants === undefined) {
    const message = `the fit is refused: ${refusal}`;
    if (table !== undefined) throw new InputError(`${inputName(table)}: ${message}`);
    throw new InconclusiveError(
      `${message}. Was the machine idle, and do the events count what they stand for?`,
    );
  }
  if (warning !== undefined) request.tell(`warning: ${warning}`);
  if (request.out !== undefined && platform !== undefined)
    writePlatformFile(request.out, { ...platform, constants }, { method, rSquared: fit?.rSquared, points });
  return request.out;
}

// All that can be settled, or refused, before the command starts.

import { detectPlatform, identifyCpu, suitsCpu } from "../formats/platform/detect.js";
import type { TraceHeader } from "../formats/trace/header.js";
import { buildProgram } from "../host/build-program.js";
import { readSystemFile } from "../host/machine/system-file.js";
import { PARAMETERS } from "../measure/kernel-record/status.js";
import { headerParams } from "../measure/record/header-params.js";
import { chooseTraffic, type TrafficRequest } from "../measure/traffic/choose.js";
import type { TrafficSource } from "../measure/traffic/source.js";
import { type Core, schemaOf } from "../model/balancer/shipped-core.js";
import { InconclusiveError, InputError } from "../model/basics/errors.js";
import { printable } from "../model/basics/safe-text.js";
import type { Platform } from "../model/contention/platforms.js";
import { policyOf } from "../model/schema/schema.js";
import { parseRunSettings } from "./settings.js";

export interface RunRequest extends Pick<TrafficRequest, "source" | "assumptions"> {
  readonly core: Core;
  /** As `--param` takes them. */
  readonly params?: Readonly<Record<string, string>>;
  /** Default: this CPU's. */
  readonly platform?: Platform;
  /** Decides, and moves nothing. */
  readonly dryRun?: boolean;
}

export interface Plan {
  readonly core: Core;
  readonly header: TraceHeader;
  readonly traffic: TrafficSource;
  /** The one whose events are counted. */
  readonly platform?: Platform;
  /** Default: one that suits the number of threads. */
  readonly intervalMs?: number;
  /** The programs that move threads, and see them moved. A dry run has none. */
  readonly helpers?: { readonly migrate: string; readonly watch: string };
  /** What will keep the policy from working as it should, as sentences. */
  readonly caveats: readonly string[];
}

/** Two balancers would undo each other's moves. */
export function refuseBesideMlb(): void {
  if (readSystemFile(`${PARAMETERS}/state`) !== "on") return;
  throw new InconclusiveError(
    `MLB is on in this kernel, and places the tasks itself; to use mlb run instead, echo 0 >${PARAMETERS}/enabled`,
  );
}

function platformFor({ platform }: RunRequest): Platform | undefined {
  const cpu = identifyCpu();
  if (platform === undefined || suitsCpu(platform, cpu)) return platform ?? detectPlatform(cpu);
  throw new InputError(
    `platform ${platform.name} is for another CPU than this one (${printable(cpu.brand)}); leave out --platform`,
  );
}

export async function planRun(request: RunRequest): Promise<Plan> {
  const schema = schemaOf(request.core);
  const settings = parseRunSettings(request.params ?? {}, schema);
  const offered = platformFor(request);
  if (!request.dryRun) refuseBesideMlb();
  const helpers = request.dryRun
    ? undefined
    : { migrate: await buildProgram("migrate"), watch: await buildProgram("watch") };
  const traffic = await chooseTraffic({
    ...request,
    // An event that the user names is never passed over in silence.
    source: request.source ?? (settings.trafficEvent && "counters"),
    trafficEvent: settings.trafficEvent ?? offered?.trafficEvent,
    fullEvent: settings.fullEvent ?? offered?.fullEvent,
  });
  // A CPU's constants go with its own events.
  const hasOwnEvents = traffic.name === "counters" && !settings.trafficEvent && !settings.fullEvent;
  const platform = hasOwnEvents ? offered : request.platform;
  const { params, note, isBorrowed } = headerParams(platform, settings.model, schema);
  const lacksLevel = policyOf(schema, settings.model).needsLevel && !traffic.countsBufferFull;
  const caveat = lacksLevel
    ? "This policy needs the count of cycles with a full buffer, which only hardware counters give, and so sees no contention."
    : isBorrowed && `Note that ${note}.`;
  const origin = `mlb run${request.dryRun ? " --dry-run" : ""} on ${identifyCpu().brand}`;
  return {
    core: request.core,
    header: { source: "run", note: `${origin}; traffic is ${traffic.description}; ${note}`, params },
    traffic,
    platform,
    intervalMs: settings.intervalMs,
    helpers,
    caveats: caveat ? [caveat] : [],
  };
}

// Where the model at user level gets its traffic from.
import { InvalidArgumentError, Option } from "commander";
import { resolvePlatform } from "../../formats/platform/resolve.js";
import type { Assumptions } from "../../measure/traffic/assumed.js";
import { SOURCE_NAMES, type SourceName } from "../../measure/traffic/source.js";
import type { RunRequest } from "../../run/plan.js";
import { platformOption } from "./options.js";

export interface TrafficFlags {
  readonly source?: SourceName | "auto";
  readonly assume?: Assumptions;
  readonly platform?: string;
}

const MOST_GBPS = 10_000;

/** A name may hold `=`, so the number is what follows the last. */
function addAssumption(text: string, earlier: Assumptions = {}): Assumptions {
  const [, name, gbps] = /^(.+)=(\d+\.?\d*|\.\d+)$/s.exec(text) ?? [];
  if (Number(gbps) <= MOST_GBPS) return { ...earlier, [name]: Number(gbps) };
  throw new InvalidArgumentError(`Expected NAME=GBPS, from 0 to ${MOST_GBPS}, such as stream=20.`);
}

export function trafficOptions(prefix = ""): Option[] {
  return [
    new Option(
      "--source <source>",
      `${prefix}where traffic comes from; auto, the default, takes the first that works`,
    ).choices(["auto", ...SOURCE_NAMES]),
    new Option(
      "--assume <name=gbps>",
      `${prefix}declare the traffic of each running thread of a program; may be repeated`,
    ).argParser(addAssumption),
    platformOption(`${prefix}the counters' events and constants; default: this CPU's`),
  ];
}

export async function trafficRequestOf({
  source,
  assume,
  platform,
}: TrafficFlags): Promise<Pick<RunRequest, "source" | "assumptions" | "platform">> {
  return {
    source: source === "auto" ? undefined : source,
    assumptions: assume,
    platform: platform === undefined ? undefined : await resolvePlatform(platform),
  };
}

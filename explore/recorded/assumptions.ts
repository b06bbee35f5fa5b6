// What a scenario says that its recording did not, in sentences for the user.
import type { StreamRates } from "../../measure/bandwidth/time-streams.js";
import { formatCpuList } from "../../model/basics/cpu-list.js";
import { shown } from "../../model/basics/safe-text.js";
import { DEFAULT_PLATFORM } from "../../model/contention/platforms.js";
import { DEFAULT_INTERVAL_MS } from "../../model/records/params.js";
import { AMPLE_MBPS } from "../../model/simulator/fit-bandwidth.js";
import { MOST_MBPS } from "./alone.js";
import type { BusyTask } from "./busy-tasks.js";
import { BACKGROUND_RUN_MS, type Draft } from "./draft.js";
import { aloneIn } from "./entries.js";

export interface Assumption {
  /** A fixed word, for programs. */
  readonly about: string;
  readonly text: string;
}

export interface Measurement extends StreamRates {
  /** Whether this machine's CPUs, cores, caches and nodes are the trace's. */
  readonly hasTraceTopology: boolean;
}

type Teller = (draft: Draft, measured?: Measurement) => string | false | undefined;

const MOST_NAMES = 4;
/** With less of their CPUs, the timed streams were often not running at once. */
const IDLE_MACHINE = 0.9;
/** Traffic varies if its deviation is over both this share of its mean and this many MB/s. */
const VARYING = { share: 0.5, MBps: 500 };

const percent = (share: number): string => `${Math.round(100 * share)}%`;
const whole = (number: number): string => Math.round(number).toLocaleString("en-US");

/** `sentence` about these names, unless there are none. */
function ofNames(given: readonly string[], sentence: (names: string) => string): string | undefined {
  const names = [...new Set(given)];
  const more = names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : "";
  return names.length === 0 ? undefined : sentence(names.slice(0, MOST_NAMES).map(shown).join(", ") + more);
}

function namesOf(tasks: readonly BusyTask[], isChosen: (task: BusyTask) => boolean): string[] {
  return tasks.filter(isChosen).map(({ life }) => life.comm || "task");
}

const bandwidth: Teller = ({ spec: { machine } }, measured) => {
  const node = `${whole(machine?.bandwidthMBps ?? 0)} MB/s`;
  if (measured === undefined)
    return `A node's bandwidth, ${node}, is a guess, and caches have no limit of their own. Every gain depends on it: --measure times it.`;
  const { aloneMBps, cache, node: all } = measured;
  const inCache = cache ? `, ${whole(cache.eachMBps)} each with ${cache.streams} in a cache` : "";
  const timed = `A stream got ${whole(aloneMBps)} MB/s alone${inCache}, and ${whole(all.eachMBps)} each with ${all.streams} in a node.`;
  const link = machine?.llcBandwidthMBps ? `, and each cache ${whole(machine.llcBandwidthMBps)} MB/s` : "";
  const fit = machine?.bandwidthMBps === AMPLE_MBPS ? "no limit that matters" : node;
  return `${timed} The latency model is fitted to that, which gives each node ${fit}${link}.`;
};

const traffic: Teller = ({ recording: { header, trafficOrigin } }) => {
  const { words, isEstimated } = trafficOrigin;
  if (header.source === "simulated") return "The trace was simulated, so its traffic was never measured.";
  const blindness = isEstimated
    ? " The estimate sees only streams, so random access counts as no traffic."
    : "";
  return words
    ? `Traffic is ${words}.${blindness}`
    : "Each count of traffic is taken to be a 64-byte line to or from memory.";
};

const contention: Teller = ({ recording, busy, bandwidths }) => {
  if (recording.trafficOrigin.isDeclared) return "The declared traffic is taken as that of a task alone.";
  const most = busy.reduce(
    (greatest, task) => Math.max(greatest, aloneIn(recording, task, bandwidths).slowdown),
    1,
  );
  const crowd = "Tasks were recorded together, not alone. By the latency model";
  if (percent(most - 1) === "0%") return `${crowd}, that hardly slowed them.`;
  return `${crowd}, they took up to ${percent(most - 1)} longer for it, and their traffic and work are corrected by that.`;
};

const inputs: Teller = ({ recording: { header, lives } }) => {
  if (header.source === "kernel")
    return "A kernel records only what its model reads. Nice values are read from weights, and any threads, caches or cores that it left out are missing.";
  const isImport = header.source === "perf" && lives.every(({ allowed }) => allowed === undefined);
  return (
    isImport && "Imported perf output has no nice values, threads or affinities, so the tasks have none."
  );
};

const idleTasks: Teller = ({ rest }) =>
  rest.idleTasks > 0 &&
  `Tasks that were hardly busy are left out: ${whole(rest.idleTasks)}, with ${percent(rest.idleTraffic)} of the traffic.`;

const TELLERS: Readonly<Record<string, Teller>> = {
  bandwidth,
  "other-machine": (_, measured) =>
    measured?.hasTraceTopology === false &&
    "The trace's topology is not this machine's, so the bandwidths that were timed here may not suit it.",
  "busy-machine": (_, measured) =>
    measured !== undefined &&
    measured.cpuShare < IDLE_MACHINE &&
    `The timed streams had only ${percent(measured.cpuShare)} of their CPUs, so they met less often. Measure again on an idle machine.`,
  traffic,
  "no-traffic": ({ busy }) =>
    busy.every(({ life }) => life.traffic === 0) &&
    "No busy task had any traffic, so placement by traffic has nothing to gain.",
  "excess-traffic": ({ entries }) =>
    ofNames(
      entries.filter(({ MBps }) => MBps > MOST_MBPS).map(({ identity }) => identity.name),
      (names) =>
        `The traffic of ${names} is cut to ${whole(MOST_MBPS)} MB/s, the most that a scenario takes. Check what the event counts.`,
    ),
  contention,
  inputs,
  stalls: ({ bandwidths: { streamMBps } }) =>
    `A trace has no stalls. Each stallShare is the task's traffic over a stream's ${whole(streamMBps)} MB/s, which is too low for one that chases pointers.`,
  phases: ({ busy }) =>
    ofNames(
      namesOf(busy, ({ life }) => life.deviationMBps > Math.max(VARYING.share * life.MBps, VARYING.MBps)),
      (names) =>
        `The traffic of ${names} varied widely, and its mean is used. Write phases to keep the changes.`,
    ),
  bursts: ({ busy }) =>
    ofNames(
      namesOf(busy, ({ sleep }) => !sleep.isTimed),
      (names) =>
        `The trace shows how much of the time ${names} slept, but not for how long at once. Bursts of a few milliseconds are assumed.`,
    ),
  "timed-bursts": ({ busy }) =>
    ofNames(
      namesOf(busy, ({ sleep }) => sleep.isTimed && sleep.duty < 1),
      (names) =>
        `The bursts of ${names} are rough estimates, from how their time awake varied between steps.`,
    ),
  sharing: ({ entries }) =>
    ofNames(
      entries.filter(({ identity }) => identity.tgid !== undefined).map(({ identity }) => identity.name),
      (names) =>
        `The threads ${names} are taken to share no data and to meet at no barrier. If they do, set sharing or barrierMs.`,
    ),
  cgroups: ({ cgroups }) =>
    cgroups.length > 0 &&
    "Nice values do not explain the tasks' weights. The cgroups are made up, to give like weights.",
  successions: ({ entries }) =>
    ofNames(
      entries.filter(({ succession }) => succession !== undefined).map(({ identity }) => identity.name),
      (names) => `Many short tasks named ${names} came and went. A few that restart stand for them.`,
    ),
  "idle-tasks": idleTasks,
  others: ({ rest: { steadyOthers } }) =>
    steadyOthers > 0 &&
    'Other programs were busy during the recording. They are the entry "(others)", with no traffic. Delete it to judge your load alone.',
  background: ({ rest: { background } }) =>
    background > 0 &&
    `Other work took ${percent(background)} of each CPU. It is the background, in runs of ${BACKGROUND_RUN_MS} ms.`,
  times: () =>
    "Tasks start where the stock scheduler puts them. Arrivals and exits are known to within a step, and tasks that the last step lists run to the end.",
  interval: ({ spec: { intervalSeconds } }) =>
    intervalSeconds !== DEFAULT_INTERVAL_MS / 1000 &&
    `MLB waits at most ${intervalSeconds} s for a step, as in the recording. The patch's default is ${DEFAULT_INTERVAL_MS / 1000} s.`,
  constants: ({ spec }) =>
    spec.machine?.baselinePpm === undefined &&
    `The trace is uncalibrated, so Equation 4's constants are those of ${DEFAULT_PLATFORM}.`,
  renumbered: ({ recording: { places } }) =>
    [...places.keys()].some((cpu) => cpu >= places.size) &&
    `The recorded CPUs, ${formatCpuList(places.keys())}, are renumbered from 0 in their order, and so are the affinities.`,
  "changed-cpus": ({ recording }) =>
    recording.hasChangedCpus &&
    "The CPUs changed during the recording. The machine has all of them, each as it was first seen.",
  parts: ({ recording: { headers } }) =>
    headers > 1 && `The trace has ${headers} headers. Its parts are taken as one recording, in their order.`,
};

export function assumptionsOf(draft: Draft, measured?: Measurement): Assumption[] {
  return Object.entries(TELLERS).flatMap(([about, tell]) => {
    const text = tell(draft, measured);
    return text ? [{ about, text }] : [];
  });
}

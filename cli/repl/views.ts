import { inspect } from "node:util";
import {
  type CpuView,
  currentMoments,
  type Moment,
  type Timeline,
} from "../../explore/timelines/timeline.js";
import { barOf, formatTable } from "../../host/text-layout.js";
import { explain, explainTask, formatExplanation } from "../../model/balancer/explain.js";
import { InputError } from "../../model/basics/errors.js";
import { printable, printableLines } from "../../model/basics/safe-text.js";
import { describeAction } from "../../model/records/actions.js";
import type { DomainState } from "../../model/records/types.js";
import type { Schema } from "../../model/schema/schema.js";
import { describeAddedMemory, describeAddedState, statesWorthShowing } from "./kept.js";

const TASKS_PER_CPU = 6;
const RECENT_ACTIONS = 8;

/** A copy of plain data, for scripts, that prints as `text`. */
export function withText<Data extends object>(data: Data, text: string): Data {
  return Object.defineProperty(structuredClone(data), inspect.custom, { value: () => printableLines(text) });
}

function when({ position, interval: { timeNs } }: Moment): string {
  return `step ${position}${timeNs === undefined ? "" : `, ${timeNs / 1e9} s`}`;
}

function hasActions({ acted, outcome }: Moment): boolean {
  return acted && outcome.decision.actions.length > 0;
}

function describeActions(moment: Moment): string {
  const name = (pid: number): string =>
    `${printable(moment.interval.tasks.find((task) => task.pid === pid)?.comm ?? "pid")} ${pid}`;
  const actions = moment.outcome.decision.actions.map((action) => describeAction(action, name));
  return `${when(moment)}: ${actions.join("; ")}`;
}

/** The steps after `from`, up to the position, at which the model did something. */
export function actionsView(
  timeline: Timeline,
  from: number,
  limit = Infinity,
): { lines: string[]; data: object[] } {
  const active = timeline
    .moments()
    .filter((moment) => moment.position > from && moment.position <= timeline.position && hasActions(moment));
  const recent = active.slice(-limit);
  const earlier = active.length - recent.length;
  return {
    lines: [
      ...(earlier > 0 ? [`(${earlier} earlier steps with actions: see history())`] : []),
      ...recent.map(describeActions),
    ],
    data: recent.map(({ position, outcome }) => ({ position, ...outcome.decision })),
  };
}

function drawCpus(cpus: readonly CpuView[], states: readonly DomainState[], schema: Schema): string[] {
  const highest = cpus
    .flatMap(({ tasks }) => tasks)
    .reduce((most, task) => Math.max(most, task.intensity ?? 0), 1);
  const showsCaches =
    new Set(cpus.map(({ llc }) => llc)).size > new Set(cpus.map(({ domain }) => domain)).size;
  const rows = cpus.map(({ cpu, domain, llc, intensive, tasks }) => {
    const { taskMemory = {} } = states.find((state) => state.domain === domain) ?? {};
    const cells = tasks
      .toSorted((a, b) => (b.intensity ?? -1) - (a.intensity ?? -1) || a.pid - b.pid)
      .map(({ name, pid, intensity, asleep }) => {
        const bar = intensity === null ? "·" : barOf(intensity / highest);
        const memory = pid in taskMemory ? describeAddedMemory(taskMemory[pid], schema) : "";
        return `${asleep ? "z" : bar} ${printable(name)} ${pid}${memory}`;
      });
    const more = cells.length > TASKS_PER_CPU ? `and ${cells.length - TASKS_PER_CPU} more` : "";
    const shown = Array.from({ length: TASKS_PER_CPU }, (_, index) => cells[index] ?? "");
    return [
      `  CPU ${cpu}`,
      ...(showsCaches ? [`LLC ${llc}`] : []),
      intensive ? "intensive" : "",
      "│",
      ...shown,
      more,
    ];
  });
  return rows.length === 0 ? [] : [formatTable(rows, "left")];
}

function describeDecision({ interval, outcome: { decision }, acted }: Moment, isAlone: boolean): string {
  const { levelPpm, predicted, stop, actions, nextStepMs } = decision;
  const domain = isAlone && !interval.domain ? "" : `domain ${interval.domain}: `;
  const parts = [
    levelPpm !== undefined && `level ${(levelPpm / 1e6).toFixed(3)}`,
    predicted !== undefined && `predicted ${predicted}`,
    acted && printable(stop ?? `${actions.length} ${actions.length === 1 ? "action" : "actions"}`),
    acted && nextStepMs !== undefined && `next step within ${nextStepMs} ms`,
  ];
  return `${domain}${parts.filter(Boolean).join(", ")}`;
}

/** The runqueues, after the actions taken since the position `from`. */
export function machineView(timeline: Timeline, from = timeline.position): object {
  const moments = currentMoments(timeline);
  const cpus = timeline.cpus();
  const states = statesWorthShowing(timeline);
  const text = [
    ...actionsView(timeline, from, RECENT_ACTIONS).lines,
    `${printable(timeline.title)}: ${moments.length === 0 ? "step 0" : when(moments[0])}`,
    ...drawCpus(cpus, states, timeline.schema),
    ...moments.map((moment) => describeDecision(moment, moments.length === 1)),
    ...states.flatMap((state) => describeAddedState(state, timeline.schema)),
  ];
  const decisions = moments.map(({ outcome }) => outcome.decision);
  return withText(
    { position: timeline.position, cpus, decisions, ...(states.length > 0 && { states }) },
    text.join("\n"),
  );
}

/** With a pid, what moved that task or kept it where it is. */
export function whyView(all: readonly Moment[], pid?: number): object {
  const moments = all.filter(
    ({ interval }) => pid === undefined || interval.tasks.some((task) => task.pid === pid),
  );
  if (moments.length === 0)
    throw new InputError(
      `the last step was not given pid ${pid}: a step sees only the tasks that are runnable, or lately ran`,
    );
  const told = moments.map(({ interval, outcome }) =>
    pid === undefined ? explain(interval, outcome) : explainTask(interval, outcome, pid),
  );
  const text = moments.map((moment, index) => {
    const remark = moment.acted ? "" : " (what MLB would do: another policy is in charge)";
    const title = `${when(moment)}, domain ${moment.interval.domain ?? 0}${remark}`;
    return `${title}\n${formatExplanation(told[index])}`;
  });
  return withText(told.flat(), text.join("\n"));
}

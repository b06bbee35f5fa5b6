import { printable } from "../basics/safe-text.js";
import type { Action, Decision, Interval } from "../records/types.js";
import type { Outcome } from "./balancer.js";

/** One thing that a step found or did, and the lines of Algorithm 1 that it comes from. */
export interface Explanation {
  readonly lines: string;
  readonly text: string;
}

const STOPS: Readonly<Record<Decision["stop"], Explanation>> = {
  demoted: { lines: "L7", text: "a demotion ends the step" },
  "no-contention": { lines: "§3", text: "nothing migrates without contention" },
  "no-candidate": { lines: "L9", text: "no task on a non-intensive CPU can be moved" },
  "already-gathered": { lines: "L11", text: "that task does not outrank the lowest on the intensive CPUs" },
  "source-promoted": { lines: "L27", text: "the source is itself intensive now" },
  "source-drained": { lines: "L20", text: "the source has no movable intensive task left" },
  "at-cap": { lines: "L23", text: "no partner was found, and the list may not outgrow the prediction" },
  "too-little-traffic": { lines: "", text: "there is too little traffic to judge by" },
  "nothing-to-gain": { lines: "", text: "no placement that is as fair would contend less" },
  planned: { lines: "", text: "nothing more is to be gained in this step" },
  "out-of-budget": { lines: "", text: "the step has used up its budget of migrations" },
  "out-of-rounds": { lines: "L19", text: "one round was played for each task on the source" },
};

/** The stops that come before L9 has chosen a task. */
const WITHOUT_TOP: readonly Decision["stop"][] = ["demoted", "no-contention", "no-candidate"];

function taskNamer(interval: Interval, outcome: Outcome): (pid: number) => string {
  const comms = new Map(interval.tasks.map(({ pid, comm }) => [pid, comm]));
  const intensities = new Map(outcome.tasks.map(({ pid, intensity }) => [pid, intensity]));
  return (pid) => `${printable(comms.get(pid) ?? "pid")} ${pid} (intensity ${intensities.get(pid) ?? 0})`;
}

function explainAction(action: Action, decision: Decision, name: (pid: number) => string): Explanation {
  if (action.op === "swap") {
    const { pid, from, withPid, to } = action;
    const text = `swap ${name(pid)} on CPU ${from} with ${name(withPid)} on CPU ${to}`;
    return { lines: "L39", text };
  }
  if (action.op === "move")
    return { lines: "", text: `move ${name(action.pid)} from CPU ${action.from} to CPU ${action.to}` };
  if (action.op === "demote") {
    return {
      lines: "L4-6",
      text: `the list is longer than the prediction: demote CPU ${action.cpu}, the least loaded`,
    };
  }
  return decision.intensive[0] === action.cpu
    ? { lines: "L14-16", text: `the list is empty: promote CPU ${action.cpu}, the most loaded` }
    : {
        lines: "L23-25",
        text: `no intensive CPU holds a partner: promote CPU ${action.cpu}, the most loaded`,
      };
}

/** Tells a step in words. It reads what the core decided, and decides nothing. */
export function explain(interval: Interval, outcome: Outcome): Explanation[] {
  const { decision, raw, topPid, tasks } = outcome;
  const name = taskNamer(interval, outcome);
  const { bufferFull, traffic } = interval;
  const level = `level ${decision.levelPpm / 1e6} = ${bufferFull} buffer-full / ${traffic} traffic`;
  const told: Explanation[] = [
    { lines: "Eq.1", text: level },
    { lines: "L2", text: `Equation 4 gives ${raw}; over the window, ${decision.predicted} predicted` },
    {
      lines: "L3",
      text: `average intensity ${decision.average} over ${tasks.length} of ${interval.tasks.length} tasks`,
    },
  ];
  const top = WITHOUT_TOP.includes(decision.stop) ? undefined : tasks.find(({ pid }) => pid === topPid);
  if (top !== undefined)
    told.push({ lines: "L9", text: `the source is CPU ${top.cpu}, with ${name(top.pid)}` });
  for (const action of decision.actions) told.push(explainAction(action, decision, name));

  const stop = STOPS[decision.stop] ?? { lines: "", text: "a reason that this copy of the model added" };
  const intensive = decision.intensive.join(", ") || "none";
  told.push({
    lines: stop.lines,
    text: `stop, ${printable(decision.stop)}: ${stop.text}. Intensive CPUs: ${intensive}`,
  });
  return told;
}

export function formatExplanation(told: readonly Explanation[]): string {
  return told.map(({ lines, text }) => `  ${lines.padEnd(7)} ${text}`).join("\n");
}

import { printable } from "../basics/safe-text.js";
import { Variant } from "../core/types.js";
import { movesTasks } from "../records/actions.js";
import type { Action, Decision, Interval } from "../records/types.js";
import type { Outcome } from "./balancer.js";
import { explainFair } from "./explain-fair.js";
import { describeMigration, type Explanation, type TaskNamer, taskNamer } from "./explanation.js";

const STOPS: Readonly<Record<Decision["stop"], Explanation>> = {
  demoted: { lines: "L7", text: "a demotion ends the step" },
  "no-contention": { lines: "§3", text: "nothing migrates without contention" },
  "no-candidate": { lines: "L9", text: "no task on a non-intensive CPU can be moved" },
  "already-gathered": { lines: "L11", text: "that task does not outrank the lowest on the intensive CPUs" },
  "source-promoted": { lines: "L27", text: "the source is itself intensive now" },
  "source-drained": { lines: "L20", text: "the source has no movable intensive task left" },
  "at-cap": { lines: "L23", text: "no partner was found, and the list may not outgrow the prediction" },
  "too-little-traffic": { lines: "", text: "there is too little traffic to judge by" },
  "nothing-to-gain": {
    lines: "",
    text: "no move that leaves every task its CPU time would lessen contention",
  },
  planned: { lines: "", text: "nothing more is to be gained in this step" },
  "out-of-budget": { lines: "", text: "the step has used up its budget of migrations or of searching" },
  "out-of-rounds": { lines: "L19", text: "one round was played for each task on the source" },
};

/** The stops that come before L9 has chosen a task. */
const WITHOUT_TOP: readonly Decision["stop"][] = ["demoted", "no-contention", "no-candidate"];

function explainAction(action: Action, decision: Decision, name: TaskNamer): Explanation {
  if (movesTasks(action))
    return { lines: action.op === "swap" ? "L39" : "", text: describeMigration(action, name) };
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

function explainPaper(
  interval: Interval,
  { decision, raw, topPid, tasks }: Outcome,
  name: TaskNamer,
): Explanation[] {
  const top = WITHOUT_TOP.includes(decision.stop) ? undefined : tasks.find(({ pid }) => pid === topPid);
  return [
    { lines: "L2", text: `Equation 4 gives ${raw}; over the window, ${decision.predicted} predicted` },
    {
      lines: "L3",
      text: `average intensity ${decision.average} over ${tasks.length} of ${interval.tasks.length} tasks`,
    },
    ...(top ? [{ lines: "L9", text: `the source is CPU ${top.cpu}, with ${name(top.pid)}` }] : []),
    ...decision.actions.map((action) => explainAction(action, decision, name)),
  ];
}

export function explainStop(stop: Decision["stop"]): Explanation {
  return STOPS[stop] ?? { lines: "", text: "a reason that this copy of the model added" };
}

/** Tells a step in words. It reads what the core decided, and decides nothing. */
export function explain(interval: Interval, outcome: Outcome): Explanation[] {
  const { decision, variant } = outcome;
  const { bufferFull, traffic } = interval;
  const level = `level ${decision.levelPpm / 1e6} = ${bufferFull} buffer-full / ${traffic} traffic`;
  const explainSteps = variant === Variant.Fair ? explainFair : explainPaper;
  const told = [
    { lines: "Eq.1", text: level },
    ...explainSteps(interval, outcome, taskNamer(interval, outcome)),
  ];

  const stop = explainStop(decision.stop);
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

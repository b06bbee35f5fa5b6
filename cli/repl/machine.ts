import { z } from "zod";
import { type Explorer, emptyMachine } from "../../explore/explorer.js";
import { formatResult, formatScenarios } from "../../explore/report/result-text.js";
import { resolveScenario } from "../../explore/scenarios/scenario-file.js";
import { currentMoments } from "../../explore/timelines/timeline.js";
import { resolvePlatform } from "../../formats/platform/resolve.js";
import { formatTable } from "../../host/text-layout.js";
import { InputError } from "../../model/basics/errors.js";
import { fields, oneOf, text, wholeNumber } from "../../model/basics/value-checks.js";
import { DEFAULT_PLATFORM } from "../../model/contention/platforms.js";
import { MAX_PID } from "../../model/schema/catalogue.js";
import { listScenarios } from "../../model/simulator/built-in.js";
import { isMachineName } from "../../model/simulator/machines.js";
import { POLICIES } from "../../model/simulator/policies/policy.js";
import { PROGRAMS } from "../../model/simulator/programs.js";
import { resultOf } from "../../model/simulator/result.js";
import {
  checkAgainst,
  machineSchema,
  scenarioSchema,
  taskSchema,
} from "../../model/simulator/scenario-schema.js";
import { pathOf, type ReplFunctions } from "./functions.js";
import { describeState } from "./kept.js";
import { actionsView, machineView, whyView, withText } from "./views.js";

const machineOptions = machineSchema.extend({ memory: scenarioSchema.shape.memory });

function programsView(): object {
  const programs = [...PROGRAMS].map(([name, program]) => ({ name, ...program }));
  const rows = programs.map((each) => [
    each.name,
    `${each.bandwidthMBps}`,
    each.sensitivity.toFixed(3),
    each.stallShare.toFixed(2),
  ]);
  return withText(
    programs,
    formatTable([["program", "MB/s", "sensitivity", "stall share"], ...rows], "left"),
  );
}

export function buildingFunctions(explorer: Explorer): ReplFunctions {
  const show = (): object => machineView(explorer.timeline);
  return {
    async machine(...given) {
      const [name = DEFAULT_PLATFORM, shape = {}] =
        typeof given[0] === "object" ? [undefined, given[0]] : given;
      const platform = isMachineName(name) ? name : await resolvePlatform(pathOf(name, "platform"));
      const { memory, ...machine } = checkAgainst(machineOptions, shape, "machine");
      explorer.start(emptyMachine(platform, machine, memory));
      return show();
    },
    async scenario(name) {
      explorer.start(await resolveScenario(pathOf(name, "scenario"), explorer.model.core));
      return show();
    },
    scenarios: () => withText(listScenarios(), formatScenarios(listScenarios())),
    programs: programsView,
    add(...given) {
      const task =
        typeof given[0] === "object" ? fields(given[0], "task") : { program: text(given[0], "program") };
      const more = given
        .slice(1)
        .map((each) => (typeof each === "number" ? { count: each } : fields(each, "options")));
      const pids = explorer
        .simulated()
        .add(checkAgainst(taskSchema, Object.assign({}, task, ...more), "task"));
      return withText(
        pids,
        pids.length === 1 ? `added pid ${pids[0]}` : `added pids ${pids[0]} to ${pids.at(-1)}`,
      );
    },
    kill(which) {
      const pids = explorer.simulated().kill(which);
      return withText(pids, `killed ${pids.length === 1 ? "pid" : "pids"} ${pids.join(", ")}`);
    },
    policy(name) {
      if (name !== undefined) explorer.simulated().setPolicy(oneOf(name, "policy", POLICIES));
      return explorer.simulated().simulation.policy;
    },
    seed(seed) {
      if (seed !== undefined) explorer.simulated().useSeed(seed as number);
      return explorer.simulated().simulation.seed;
    },
  };
}

export function movingFunctions(explorer: Explorer): ReplFunctions {
  function move(steps: number): object {
    const { timeline } = explorer;
    const from = timeline.position;
    const to = Math.min(Math.max(from + steps, 0), timeline.end);
    if (to === from && steps !== 0)
      throw new InputError(`this is the ${steps < 0 ? "start" : "end"} already`);
    timeline.seek(to);
    return machineView(timeline, from);
  }
  const stepCount = (steps: unknown): number => wholeNumber(steps, "steps", 0, Number.MAX_SAFE_INTEGER);
  return {
    step: (steps = 1) => move(stepCount(steps)),
    back: (steps = 1) => move(-stepCount(steps)),
    run(seconds) {
      const timeline = explorer.simulated();
      const from = timeline.position;
      timeline.runFor(checkAgainst(z.number().positive(), seconds, "seconds"));
      if (timeline.position === from) throw new InputError("this is the end already");
      return machineView(timeline, from);
    },
    seek(position) {
      explorer.timeline.seek(wholeNumber(position, "step", 0, explorer.timeline.end));
      return machineView(explorer.timeline);
    },
    show: () => machineView(explorer.timeline),
    why(pid) {
      const moments = currentMoments(explorer.timeline);
      if (moments.length === 0) throw new InputError("nothing has been decided yet; step() first");
      return whyView(moments, pid === undefined ? undefined : wholeNumber(pid, "pid", 0, MAX_PID));
    },
    state() {
      const states = explorer.timeline.states();
      return withText(states, states.flatMap(describeState).join("\n") || "nothing is kept yet");
    },
    history() {
      const { lines, data } = actionsView(explorer.timeline, 0);
      return withText(data, lines.join("\n") || "no actions so far");
    },
    results() {
      const result = resultOf(explorer.simulated().simulation);
      return withText(result, formatResult(result));
    },
  };
}

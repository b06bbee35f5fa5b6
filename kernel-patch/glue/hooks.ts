import type { Schema } from "../../model/schema/schema.js";
import type { Anchor, Scope } from "../anchors/locate.js";
import { countsContext } from "./inputs.js";
import { policyForHelp } from "./policy-text.js";
import { givesReasons } from "./reasons.js";

/** A few whole lines that go into one of the kernel's own files. One of them must contain "mlb". */
export interface Hook {
  readonly path: string;
  readonly anchor: Anchor;
  /** Under templates/hooks. It takes no values from a tree, so that its lines can be recognised in any. */
  readonly template: string;
  readonly values?: object;
}

function inFunction(names: readonly string[], ...uses: string[]): Scope {
  return { kind: "function", names, uses };
}

const AFTER_SCHED_H: Anchor = { at: "after", code: '#include "sched.h"' };

const DETACH_LOOP: Scope = {
  kind: "block",
  head: "while (!list_empty(tasks)) {",
  within: inFunction(["detach_tasks"], "env"),
};

export function coreHooks(schema: Schema): Hook[] {
  return [
    {
      path: "init/Kconfig",
      anchor: { at: "before", code: "config SCHED_AUTOGROUP" },
      template: "kconfig",
      values: { policy: policyForHelp(schema), countsWaits: countsContext(schema).countsWaits },
    },
    { path: "kernel/sched/Makefile", anchor: { at: "end-of-file" }, template: "core-makefile" },
  ];
}

export const EVENT_HOOKS: readonly Hook[] = [
  { path: "kernel/events/Makefile", anchor: { at: "end-of-file" }, template: "events-makefile" },
];

const TASK_HOOKS: readonly Hook[] = [
  {
    path: "include/linux/sched.h",
    anchor: { at: "below", scope: { kind: "struct", name: "sched_rt_entity" } },
    template: "entity",
  },
  {
    path: "include/linux/sched.h",
    anchor: {
      at: "before",
      code: "const struct sched_class *sched_class;",
      scope: { kind: "struct", name: "task_struct" },
    },
    template: "task-field",
  },
];

/** The files of the glue that only some models need, by their stems. Those of `debug` need debugfs too. */
export function optionalGlue(schema: Schema): Record<"always" | "debug", string[]> {
  return {
    always: [
      ...(schema.memory.length > 0 ? ["mlb_memory"] : []),
      ...(schema.takesSleepers ? ["mlb_sleepers"] : []),
      ...(schema.veto ? ["mlb_veto"] : []),
    ],
    debug: givesReasons(schema) ? ["mlb_reasons"] : [],
  };
}

export function glueHooks(schema: Schema): Hook[] {
  const { always, debug } = optionalGlue(schema);
  const [objects, debugObjects] = [always, debug].map((stems) => stems.map((stem) => `${stem}.o`));
  return [
    ...TASK_HOOKS,
    {
      path: "kernel/sched/Makefile",
      anchor: { at: "end-of-file" },
      template: "makefile",
      values: { objects, debugObjects },
    },
  ];
}

const ACCOUNTING_HOOKS: readonly Hook[] = [
  { path: "kernel/sched/core.c", anchor: AFTER_SCHED_H, template: "include" },
  {
    path: "kernel/sched/core.c",
    anchor: {
      at: "after",
      code: "INIT_LIST_HEAD(&p->se.group_node);",
      scope: inFunction(["__sched_fork"], "p"),
    },
    template: "fork",
  },
  {
    path: "kernel/sched/core.c",
    anchor: {
      at: "before",
      code: "perf_event_task_sched_out(prev, next);",
      scope: inFunction(["prepare_task_switch"], "rq", "prev"),
    },
    template: "account",
  },
];

const VETO_HOOKS: readonly Hook[] = [
  {
    // The header needs struct lb_env.
    path: "kernel/sched/fair.c",
    anchor: { at: "before", code: "static int detach_tasks(struct lb_env *env)" },
    template: "fair-include",
  },
  { path: "kernel/sched/fair.c", anchor: { at: "start", scope: DETACH_LOOP }, template: "imbalance" },
  {
    // After every test of the balancer's own, so that each veto stops a move.
    path: "kernel/sched/fair.c",
    anchor: { at: "before", code: "detach_task(p, env);", scope: DETACH_LOOP },
    template: "veto",
  },
  {
    path: "kernel/sched/fair.c",
    anchor: {
      at: "after",
      code: "update_sd_lb_stats(env, &sds);",
      scope: inFunction(["find_busiest_group", "sched_balance_find_src_group"], "env"),
    },
    template: "passed-over-load",
  },
  {
    // Before the balance is counted as failed, and so before any active balance.
    path: "kernel/sched/fair.c",
    anchor: {
      at: "before",
      code: ["if (!ld_moved) {", "if (ld_moved) {"],
      scope: inFunction(["load_balance", "sched_balance_rq"], "this_rq"),
    },
    template: "pass-over",
  },
];

/** For the trigger, where the veto's header does not bring it in. */
const INCLUDE_HOOK: Hook = { path: "kernel/sched/fair.c", anchor: AFTER_SCHED_H, template: "include" };

/** Last, so that the worker it wakes does not upset this round of balancing. */
const TRIGGER_HOOK: Hook = {
  path: "kernel/sched/fair.c",
  anchor: { at: "end", scope: inFunction(["rebalance_domains", "sched_balance_domains"]) },
  template: "trigger",
};

export function schedulerHooks({ veto }: Schema): Hook[] {
  return [...ACCOUNTING_HOOKS, ...(veto ? VETO_HOOKS : [INCLUDE_HOOK]), TRIGGER_HOOK];
}

export const DOCUMENTATION_HOOKS: readonly Hook[] = [
  {
    path: "Documentation/scheduler/index.rst",
    anchor: { at: "after", code: "sched-nice-design" },
    template: "doc-index",
  },
];

import type { Schema } from "../../model/schema/schema.js";
import { SHIPPED_SCHEMA } from "../../model/schema/shipped.js";
import {
  coreHooks,
  DOCUMENTATION_HOOKS,
  EVENT_HOOKS,
  glueHooks,
  type Hook,
  optionalGlue,
  schedulerHooks,
} from "../glue/hooks.js";

export const CORE_SOURCE = "kernel/sched/mlb_core.c";
export const CORE_HEADER = "kernel/sched/mlb_core.h";
export const CORE_FOLDER = "kernel/sched/mlb_core";
export const VETO_HEADER = "kernel/sched/mlb_fair.h";
export const STAMP_FILE = "kernel/sched/mlb.sum";
export const MODEL_FOLDER = "kernel/sched/mlb_model";

export interface PlannedPatch {
  readonly subject: string;
  /** Under templates/messages. */
  readonly message: string;
  /** All but the core's two and the stamp come from templates/kernel. */
  readonly newFiles: readonly string[];
  /** The files in it vary with the model, and follow the others. */
  readonly folder?: string;
  /** Those for one place go in in the order of their patches. */
  readonly hooks: readonly Hook[];
  /** The kernel does not need it, so a tree with no place for it goes without. */
  readonly isOptional?: boolean;
}

/** Each patch builds what it adds, and the kernel links after each, so the series can be bisected. */
export function planFor(schema: Schema): PlannedPatch[] {
  return [
    {
      subject: "sched/mlb: Add the model of memory-aware load balancing",
      message: "model",
      newFiles: [STAMP_FILE, `${MODEL_FOLDER}/README`],
      folder: MODEL_FOLDER,
      hooks: [],
    },
    {
      subject: "sched/mlb: Add the core of memory-aware load balancing",
      message: "core",
      newFiles: [CORE_SOURCE, CORE_HEADER],
      folder: CORE_FOLDER,
      hooks: coreHooks(schema),
    },
    {
      subject: "perf: Add the events for memory-aware load balancing",
      message: "events",
      newFiles: ["include/linux/sched/mlb_events.h", "kernel/events/sched_mlb.c"],
      hooks: EVENT_HOOKS,
    },
    {
      subject: "sched/mlb: Measure tasks and carry out the decisions",
      message: "glue",
      newFiles: [
        "include/trace/events/sched_mlb.h",
        "kernel/sched/mlb.c",
        "kernel/sched/mlb.h",
        "kernel/sched/mlb_counters.c",
        "kernel/sched/mlb_debug.c",
        "kernel/sched/mlb_internal.h",
        "kernel/sched/mlb_migrate.c",
        "kernel/sched/mlb_params.c",
        "kernel/sched/mlb_snapshot.c",
        ...Object.values(optionalGlue(schema)).flatMap((stems) =>
          stems.map((stem) => `kernel/sched/${stem}.c`),
        ),
      ],
      hooks: glueHooks(schema),
    },
    {
      subject: "sched/fair: Hook up memory-aware load balancing",
      message: "hooks",
      newFiles: schema.veto ? [VETO_HEADER] : [],
      hooks: schedulerHooks(schema),
    },
    {
      subject: "sched/mlb: Document memory-aware load balancing",
      message: "documentation",
      newFiles: ["Documentation/scheduler/sched-mlb.rst"],
      hooks: DOCUMENTATION_HOOKS,
      isOptional: true,
    },
  ];
}

/** It has every file that a series may add or hook. */
export const PLAN: readonly PlannedPatch[] = planFor(SHIPPED_SCHEMA);

export const NEW_FILES: readonly string[] = PLAN.flatMap(({ newFiles }) => newFiles);

export function hookedFilesOf(hooks: readonly Pick<Hook, "path">[]): string[] {
  return [...new Set(hooks.map(({ path }) => path))];
}

export const HOOKS: readonly Hook[] = PLAN.flatMap(({ hooks }) => hooks);

export const HOOKED_FILES: readonly string[] = hookedFilesOf(HOOKS);

export function hooksIn(path: string, patches: readonly PlannedPatch[] = PLAN): Hook[] {
  return patches.flatMap(({ hooks }) => hooks).filter((hook) => hook.path === path);
}

// What the glue needs to know of a tree is read from the tree: stable releases backport freely,
// so its version says little.
import { InputError } from "../../model/basics/errors.js";
import { withoutComments } from "../anchors/source-file.js";
import type { KernelTree } from "../tree/kernel-tree.js";

const SCHEDULER_HEADER = "kernel/sched/sched.h";
const TASK_HEADER = "include/linux/sched.h";

export const FEATURE_FILES: readonly string[] = [SCHEDULER_HEADER, TASK_HEADER];

export interface TreeFeatures {
  /** The field of `struct cfs_rq` that counts the fair tasks of a runqueue. */
  readonly taskCount: string;
  /** The field that counts sleeping tasks, where `taskCount` includes them. */
  readonly delayedCount: string | undefined;
  /** The field that counts the fair tasks with the sleeping ones, where those can be told apart. */
  readonly queuedCount: string | undefined;
  /** The field that counts the SCHED_IDLE tasks of a runqueue, and those of idle cgroups. */
  readonly idleCount: string;
  readonly hasIdleGroups: boolean;
  /** How many tasks the balancer looks at before it lets go of the lock. */
  readonly migrateBreak: string;
  readonly hasOverloadSetter: boolean;
  readonly hasDelayedDequeue: boolean;
  readonly hasProxyExecution: boolean;
  /** Whether a group's runqueues are per-CPU data, reached through `tg_cfs_rq()`, and not an array. */
  readonly hasGroupAccessor: boolean;
  readonly wakeupPreempt: string;
}

export function detectFeatures(tree: KernelTree): TreeFeatures {
  const scheduler = withoutComments(tree.read(SCHEDULER_HEADER));
  const hasField = (name: string): boolean => new RegExp(`\\bint\\s+${name};`).test(scheduler);
  const hasFunction = (name: string): boolean => new RegExp(`\\b(void|bool)\\s+${name}\\(`).test(scheduler);
  const firstOf = (names: readonly string[], has: (name: string) => boolean, what: string): string => {
    const found = names.find(has);
    if (found !== undefined) return found;
    throw new InputError(
      `${tree.nameOf(SCHEDULER_HEADER)}: missing anchor: cannot find ${what} ${names.join(" or ")}; mlb needs Linux 5.15 or later`,
    );
  };

  firstOf(["lockdep_assert_rq_held"], hasFunction, "the function");
  const taskCount = firstOf(["h_nr_runnable", "h_nr_queued", "h_nr_running"], hasField, "the field");
  const delayedCount = taskCount !== "h_nr_runnable" && hasField("h_nr_delayed") ? "h_nr_delayed" : undefined;
  const tellsSleepers = taskCount === "h_nr_runnable" || delayedCount !== undefined;
  return {
    taskCount,
    delayedCount,
    queuedCount: tellsSleepers ? ["h_nr_queued", "h_nr_running"].find(hasField) : undefined,
    idleCount: firstOf(["h_nr_idle", "idle_h_nr_running"], hasField, "the field"),
    hasIdleGroups: hasField("idle"),
    // Before it moved to the header, it was a constant in fair.c.
    migrateBreak: /\bSCHED_NR_MIGRATE_BREAK\b/.test(scheduler)
      ? "SCHED_NR_MIGRATE_BREAK"
      : "sched_nr_migrate_break",
    hasOverloadSetter: hasFunction("set_rd_overloaded"),
    hasDelayedDequeue: /\bsched_delayed\s*[;:]/.test(withoutComments(tree.read(TASK_HEADER))),
    hasProxyExecution: hasFunction("task_is_blocked"),
    hasGroupAccessor: /\btg_cfs_rq\(/.test(scheduler),
    wakeupPreempt: firstOf(["wakeup_preempt", "check_preempt_curr"], hasFunction, "the function"),
  };
}

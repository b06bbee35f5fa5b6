import { expect, test } from "vitest";
import { program, translateFiles } from "./support/sources.js";

const { header, source, layout } = translateFiles(
  program(`
/** At most this many. */
const MAX_JOBS = 4;
enum Kind {
  /** Soon. */
  RealTime = "rt",
  Batch = "batch",
}
/** A job. */
interface Job { readonly runtimeNs: u53; kind: Kind }
interface Queue { readonly jobs: Span<Job, typeof MAX_JOBS>; done: List<u8, typeof MAX_JOBS> }

/** Whether runtimeNs is 0. */
function isIdle(job: Job): boolean {
  return 0 === job.runtimeNs;
}

/** The mean, or 0. */
export function meanRuntime(queue: Queue): u53 {
  let current = 0;
  for (const job of queue.jobs) {
    if (isIdle(job)) continue; // Ends with */ and ??/
    else job.kind = Kind.Batch;
    current += Math.min(job.runtimeNs, U32_MAX);
  }
  const count = queue.jobs.length;
  return count > 0 ? divide(current, count) : 0;
}`),
);

test("the source reads as kernel C, with the model's names and comments", () => {
  expect(source).toBe(`// SPDX-License-Identifier: GPL-2.0
/* Generated from a TypeScript model. Change the model, not this file. */

#include <linux/limits.h>
#include <linux/math64.h>
#include <linux/minmax.h>

#include "t.h"

/* Whether runtime_ns is 0. */
static bool t_is_idle(const struct t_job *job)
{
	return job->runtime_ns == 0;
}

/* The mean, or 0. */
u64 t_mean_runtime(const struct t_queue *queue)
{
	u64 current_ = 0;
	u32 count;
	u32 i;

	for (i = 0; i < queue->nr_jobs; i++) {
		struct t_job *job = &queue->jobs[i];

		if (t_is_idle(job)) {
			/* Ends with * / and ? ?/ */
			continue;
		}
		job->kind = T_KIND_BATCH;
		current_ += min_t(u64, job->runtime_ns, U32_MAX);
	}
	count = queue->nr_jobs;
	return count > 0 ? div_u64(current_, count) : 0;
}
`);
});

test("a claim that is proved, and a loop that is, leave nothing in the C", () => {
  const proved = translateFiles(
    program(`interface Tally { count: u8; xs: List<u8, 255> }
      export function f(t: Tally, key: u8): u8 {
        t.count = 0;
        for (const x of t.xs) if (x > key) t.count = checked(t.count + 1, 255);
        if (t.xs.length < 255) t.xs.push(key);
        let [low, high] = [0, t.xs.length];
        for (let round = 0; round < 9 && low < high; round++) {
          const middle = (low + high) >>> 1;
          if (at(t.xs, middle) < key) low = middle + 1;
          else high = middle;
        }
        return t.count;
      }`),
  );
  expect(proved.source).not.toContain("watch");
  expect(proved.layout.functions[0].isWatched).toBe(false);
});

test("the header declares the types and the entry points, and nothing static", () => {
  expect(header).toMatch(/^\/\* SPDX-License-Identifier: GPL-2.0 \*\/\n/);
  expect(header).toContain("/* At most this many. */\n#define T_MAX_JOBS\t4\n");
  expect(header).toContain("enum t_kind {\n\t/* Soon. */\n\tT_KIND_REAL_TIME,\n\tT_KIND_BATCH,\n};");
  expect(header).toContain("\tu8 done[T_MAX_JOBS];\n\tu32 nr_done;\n");
  expect(header).toContain("/* The mean, or 0. */\nu64 t_mean_runtime(const struct t_queue *queue);");
  expect(header).not.toContain("t_is_idle");
});

test("the layout gives the same declarations as data", () => {
  expect(layout.functions).toMatchObject([
    { name: "meanRuntime", cName: "t_mean_runtime", returns: { cType: "u64" } },
  ]);
  expect(layout.enums[0].members[0]).toMatchObject({
    name: "RealTime",
    cName: "T_KIND_REAL_TIME",
    value: "rt",
  });
  expect(layout.structs[1].fields[0]).toMatchObject({
    place: { file: "index.ts" },
    isWritten: false,
    name: "jobs",
    cName: "jobs",
    cCountName: "nr_jobs",
    readonly: true,
    type: { kind: "span", max: 4, item: { kind: "struct", name: "Job", nullable: false } },
  });
});

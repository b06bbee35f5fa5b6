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

const QUEUES = `interface Item { readonly weight: Int<1, 9>; n: u8 } interface Queue { readonly items: Span<Item, 9>; ranks: List<u8, 9> }
  function itemAt(queue: Queue, index: u8): Item { return at(queue.items, index); }
  function isHeavy(item: Item): boolean { return item.n > item.weight; }`;

const sourceOf = (text: string) => translateFiles(program(`${QUEUES}\n${text}`)).source;

test("a while keeps its condition, checks and all", () => {
  expect(
    sourceOf(`export function f(queue: Queue, count: u8): u8 {
      let back: u8 = count;
      while (back > 0 && !isHeavy(itemAt(queue, at(queue.ranks, back - 1)))) back--;
      return back;
    }`),
  ).toContain(`	while (back > 0 && !t_fails(watch, back - 1 >= queue->nr_ranks, "index.ts:7") &&
	       !t_is_heavy(t_item_at(watch, queue, queue->ranks[back - 1])))
		back--;
	if (unlikely(watch->failed_at))
		return 0;
`);
});

test("a struct that may be missing needs no test where it is used", () => {
  const text = sourceOf("export function f(queue: Queue): u8 { return itemAt(queue, 1).n; }");
  expect(text).toContain("\twatch->no_item.weight = 1;\n\treturn &watch->no_item;\n");
  expect(text).toContain("{\n\treturn t_item_at(watch, queue, 1)->n;\n}");
});

test("a struct that is reached by many paths has one stand-in", () => {
  const levels = Array.from(
    { length: 22 },
    (_, n) => `interface S${n} { readonly a: S${n + 1}; readonly b: S${n + 1} }`,
  );
  const text = translateFiles(
    program(`${levels.join("\n")} interface S22 { n: u8 } interface Row { readonly items: Span<S0, 2> }
      function first(row: Row): S0 { return at(row.items, 0); }
      export function f(row: Row): boolean { return first(row).a === first(row).b; }`),
  );
  expect(text.header.match(/struct t_s\d+ no_s\d+;/g)).toHaveLength(23);
});

test("no condition is negated twice", () => {
  const text = sourceOf(`export function f(item: Item | null, other: Item): u8 {
    if (!!item) return 1;
    if (!isHeavy(other) === false) return 2;
    return !!isHeavy(other) ? 3 : 4;
  }`);
  expect(text).toContain(
    "\tif (item)\n\t\treturn 1;\n\tif (t_is_heavy(other))\n\t\treturn 2;\n\treturn t_is_heavy(other) ? 3 : 4;",
  );
});

test("one sort serves every list", () => {
  const text = sourceOf(`export function f(queue: Queue, by: u8): u8 {
    queue.ranks.sort((a, b) => (a % (by + 1)) - (b % (by + 1)));
    return queue.items.toSorted((a, b) => a.n - b.n)[0]?.n ?? 0;
  }`);
  expect(text.match(/memmove\(merge->spare/g)).toHaveLength(1);
  expect(text.match(/while \(.*t_merge_next\(&merge\)\)/g)).toHaveLength(2);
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

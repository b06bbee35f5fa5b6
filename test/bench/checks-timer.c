// SPDX-License-Identifier: GPL-2.0
/*
 * Linked with --wrap=mlb_balance, it takes each step many times, with the checks and without by turns,
 * and appends the best time of each to the file $STEP_TIMES.
 */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "mlb_core.h"

#define TURNS	40

typeof(mlb_balance) __real_mlb_balance, unchecked_balance;

static double now_ms(void)
{
	struct timespec time;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
	return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

/* A step changes what is kept of each task, so that is put back before the next turn. */
static void copy_memories(const struct mlb_interval *interval, bool back)
{
	static struct mlb_task_memory saved[MLB_MAX_TASKS];
	struct mlb_task_memory *next = saved;

	for (u32 i = 0; i < interval->nr_queues; i++) {
		for (u32 j = 0; j < interval->queues[i].nr_tasks; j++, next++) {
			struct mlb_task_memory *memory = interval->queues[i].tasks[j].memory;

			*(back ? memory : next) = *(back ? next : memory);
		}
	}
}

void __wrap_mlb_balance(struct mlb_watch *watch, struct mlb_scratch *scratch,
			const struct mlb_params *params, struct mlb_state *state,
			const struct mlb_interval *interval, struct mlb_decision *decision)
{
	FILE *times = fopen(getenv("STEP_TIMES"), "a");
	struct mlb_state before = *state;
	double best[2] = { 1e9, 1e9 };

	copy_memories(interval, false);
	/* The checked one goes last, so that its results are the ones compared. */
	for (int turn = 0; turn < 2 * TURNS; turn++) {
		double start, took;

		*state = before;
		copy_memories(interval, true);
		decision->nr_actions = 0;
		watch->spent = 0;
		start = now_ms();
		(turn % 2 ? __real_mlb_balance : unchecked_balance)(watch, scratch, params, state,
								    interval, decision);
		took = now_ms() - start;
		if (took < best[turn % 2])
			best[turn % 2] = took;
	}
	fprintf(times, "%f %f\n", best[0], best[1]);
	fclose(times);
}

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

void __wrap_mlb_balance(struct mlb_watch *watch, struct mlb_scratch *scratch,
			const struct mlb_params *params, struct mlb_state *state,
			const struct mlb_interval *interval, struct mlb_decision *decision)
{
	FILE *times = fopen(getenv("STEP_TIMES"), "a");
	struct mlb_state before = *state;
	double best[2] = { 1e9, 1e9 };

	/* The checked one goes last, so that its results are the ones compared. */
	for (int turn = 0; turn < 2 * TURNS; turn++) {
		double start, took;

		*state = before;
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

// SPDX-License-Identifier: GPL-2.0
/* Linked with --wrap=mlb_balance, it appends the CPU time of each step to the file $STEP_TIMES. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

void __real_mlb_balance(void *watch, void *scratch, void *params, void *state, void *interval,
			void *decision);

static double now_ms(void)
{
	struct timespec time;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
	return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

void __wrap_mlb_balance(void *watch, void *scratch, void *params, void *state, void *interval,
			void *decision)
{
	FILE *times = fopen(getenv("STEP_TIMES"), "a");
	double start = now_ms();

	__real_mlb_balance(watch, scratch, params, state, interval, decision);
	fprintf(times, "%f\n", now_ms() - start);
	fclose(times);
}

/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * How a helper talks to mlb: a line of answer for each line of request. An
 * empty line ends a batch. A failure is answered with its errno, negated.
 */
#include <signal.h>
#include <stdio.h>

/* It ends when mlb does, and never in the middle of a request. */
static int serve(void (*answer)(const char *request))
{
	char request[256];
	sigset_t all;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, NULL);
	while (fgets(request, sizeof(request), stdin)) {
		if (request[0] == '\n') {
			fflush(stdout);
			continue;
		}
		answer(request);
		putchar('\n');
	}
	return 0;
}

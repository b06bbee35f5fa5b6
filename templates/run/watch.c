// SPDX-License-Identifier: GPL-2.0-only
/*
 * Tells "mlb run" when a thread has changed CPUs. A look costs a small part of
 * what it would in Node.
 *
 * Request              Answer
 * expect TID CPU       0
 * wait LOOKS MS        1 as soon as an expected thread is elsewhere, or else 0
 *                      after that many looks, MS apart; it then forgets them all
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "requests.h"

#define MAX_THREADS	65536
/* Of /proc/PID/stat, as proc(5) numbers them. */
#define FIELD_COMM	2
#define FIELD_PROCESSOR	39

static struct expected {
	int stat, cpu;
} threads[MAX_THREADS];
static int count;

static int expect(int tid, int cpu)
{
	char path[64];
	int stat;

	snprintf(path, sizeof(path), "/proc/%d/task/%d/stat", tid, tid);
	if (count == MAX_THREADS)
		return -EMFILE;
	stat = open(path, O_RDONLY);
	if (stat < 0)
		return -errno;
	threads[count++] = (struct expected){ stat, cpu };
	return 0;
}

static bool has_strayed(const struct expected *thread)
{
	char text[1024], *field;
	ssize_t length = pread(thread->stat, text, sizeof(text) - 1, 0);

	text[length > 0 ? length : 0] = '\0';
	field = strrchr(text, ')');
	for (int number = FIELD_COMM; field && number < FIELD_PROCESSOR; number++)
		field = strchr(field + 1, ' ');
	return field && atoi(field) != thread->cpu;
}

static bool wait_for_stray(int looks, int ms)
{
	struct pollfd mlb = { STDIN_FILENO, POLLRDHUP, 0 };
	bool found = false;

	while (!found && looks-- > 0 && !poll(&mlb, 1, ms)) {
		for (int i = 0; i < count && !found; i++)
			found = has_strayed(&threads[i]);
	}
	while (count > 0)
		close(threads[--count].stat);
	return found;
}

static void answer(const char *request)
{
	int first, second;

	if (sscanf(request, "expect %d %d", &first, &second) == 2)
		printf("%d", expect(first, second));
	else if (sscanf(request, "wait %d %d", &first, &second) == 2)
		printf("%d", wait_for_stray(first, second));
	else
		printf("%d", -EINVAL);
}

int main(void)
{
	return serve(answer);
}

// SPDX-License-Identifier: GPL-2.0-only
/*
 * Tells "mlb run" when a thread has changed CPUs or woken. A look costs a small
 * part of what it would in Node.
 *
 * Request              Answer
 * expect TID CPU       0
 * await TID OTHER      0; it waits for both to be runnable, and they may be one
 * wait LOOKS MS        1 as soon as an expected thread is elsewhere or an awaited
 *                      pair is runnable, or else 0 after that many looks, MS
 *                      apart; it then forgets them all
 */
#define _GNU_SOURCE
#include <errno.h>
#include <poll.h>

#include "requests.h"
#include "stat.h"

#define MAX_WATCHES	65536

static struct watch {
	/* The partner's file, or -1 if the thread is expected on the CPU. */
	int stat, partner, cpu;
} watches[MAX_WATCHES];
static int count;

static int add_watch(int tid, int partner, int cpu)
{
	struct watch watch = { -1, -1, cpu };

	if (count == MAX_WATCHES)
		return -EMFILE;
	watch.stat = open_stat(tid);
	if (watch.stat < 0)
		return -errno;
	if (partner && (watch.partner = open_stat(partner)) < 0) {
		close(watch.stat);
		return -ESRCH;
	}
	watches[count++] = watch;
	return 0;
}

static bool has_news(const struct watch *watch)
{
	struct position now = read_position(watch->stat);

	if (watch->partner < 0)
		return now.cpu >= 0 && now.cpu != watch->cpu;
	return now.is_runnable && read_position(watch->partner).is_runnable;
}

static bool wait_for_news(int looks, int ms)
{
	struct pollfd mlb = { STDIN_FILENO, POLLRDHUP, 0 };
	bool found = false;

	while (!found && looks-- > 0 && !poll(&mlb, 1, ms)) {
		for (int i = 0; i < count && !found; i++)
			found = has_news(&watches[i]);
	}
	for (; count > 0; count--) {
		close(watches[count - 1].stat);
		close(watches[count - 1].partner);
	}
	return found;
}

static void answer(const char *request)
{
	int first, second;

	if (sscanf(request, "expect %d %d", &first, &second) == 2)
		printf("%d", add_watch(first, 0, second));
	else if (sscanf(request, "await %d %d", &first, &second) == 2)
		printf("%d", add_watch(first, second, -1));
	else if (sscanf(request, "wait %d %d", &first, &second) == 2)
		printf("%d", wait_for_news(first, second));
	else
		printf("%d", -EINVAL);
}

int main(void)
{
	return serve(answer);
}

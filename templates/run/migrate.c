// SPDX-License-Identifier: GPL-2.0-only
/*
 * Moves threads for "mlb run", and leaves their affinities as they were.
 *
 * Requests: TID FROM TO          a move
 *           TID FROM TO OTHER    a swap: OTHER goes from TO to FROM
 * Answers:  0, or 1 for a swap of which only the first half was made
 *
 * Linux has no call that only migrates, so a thread is pinned and at once
 * released. The mover does that from the thread's own CPU. The thread is then
 * waiting and not running, so neither call sleeps, and the pin lasts for
 * microseconds.
 *
 * That does nothing to a sleeping thread: affine_move_task() moves only one
 * that is queued, and leaves the rest to a wake-up that comes after the
 * release. Such a move is answered with EAGAIN.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "requests.h"
#include "stat.h"

#define MAX_CPUS	8192
/* A few time slices. */
#define RENDEZVOUS_NS	20000000

struct mask {
	cpu_set_t sets[MAX_CPUS / CPU_SETSIZE];
};

struct move {
	int tid, from, to, error;
	bool in_our_cpuset;
};

static struct mask every_cpu;
/* What the kernel makes of every_cpu in this cpuset. */
static struct mask widest;
/* How far a swap has come. */
static atomic_bool second_is_ready, first_is_done, first_is_made, second_is_done;

static int get_mask(int tid, struct mask *mask)
{
	return sched_getaffinity(tid, sizeof(*mask), mask->sets) ? errno : 0;
}

static int set_mask(int tid, const struct mask *mask)
{
	return sched_setaffinity(tid, sizeof(*mask), mask->sets) ? errno : 0;
}

static bool are_equal(const struct mask *one, const struct mask *other)
{
	return !memcmp(one, other, sizeof(*one));
}

static struct mask only(int cpu)
{
	struct mask mask = {};

	CPU_SET_S(cpu, sizeof(mask), mask.sets);
	return mask;
}

static void read_cpuset(int tid, char *name, size_t size)
{
	char path[32];
	ssize_t length;
	int file;

	snprintf(path, sizeof(path), "/proc/%d/cpuset", tid);
	file = open(path, O_RDONLY);
	length = read(file, name, size - 1);
	name[length > 0 ? length : 0] = '\0';
	close(file);
}

static bool shares_our_cpuset(int tid)
{
	char ours[4096], theirs[4096];

	read_cpuset(getpid(), ours, sizeof(ours));
	read_cpuset(tid, theirs, sizeof(theirs));
	return !strcmp(ours, theirs);
}

static struct position locate(int tid)
{
	int stat = open_stat(tid);
	struct position position = read_position(stat);

	close(stat);
	return position;
}

/* Gives the thread's own mask, if that allows the move. */
static int check(const struct move *move, struct mask *own)
{
	int error = get_mask(move->tid, own);

	return error ?: CPU_ISSET_S(move->to, sizeof(*own), own->sets) ? 0 : EINVAL;
}

static int pin_and_release(const struct move *move)
{
	struct mask own, now, pin = only(move->to);
	int error = check(move, &own) ?: set_mask(move->tid, &pin);

	if (error)
		return error;
	/* Someone else has set it meanwhile, and theirs stands. */
	if (!get_mask(move->tid, &now) && !are_equal(&now, &pin))
		return 0;
	/* A thread that was free must also get the CPUs that are added later. */
	if (move->in_our_cpuset && are_equal(&own, &widest))
		return set_mask(move->tid, &every_cpu);
	return set_mask(move->tid, &own);
}

static int migrate(const struct move *move)
{
	int error = pin_and_release(move);

	return error ?: locate(move->tid).cpu == move->to ? 0 : EAGAIN;
}

static long long now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000LL + now.tv_nsec;
}

/*
 * It stays runnable, since a CPU that went idle would pull a task back. It
 * yields, since a mover that had used up its slice would be preempted in mid-pin.
 */
static void await(const atomic_bool *event)
{
	for (long long deadline = now_ns() + RENDEZVOUS_NS; !*event && now_ns() < deadline;)
		sched_yield();
}

static void go_to_source(struct move *move)
{
	struct mask source = only(move->from);

	move->in_our_cpuset = shares_our_cpuset(move->tid);
	/* If this fails the move still works, with a longer pin. */
	set_mask(0, &source);
}

static void *move_second(void *argument)
{
	struct move *move = argument;

	go_to_source(move);
	second_is_ready = true;
	await(&first_is_done);
	if (first_is_made)
		move->error = migrate(move);
	second_is_done = true;
	return NULL;
}

/*
 * The halves follow closely, or the stock balancer would undo the first. They
 * never overlap, since a thread that arrives may preempt a mover in mid-pin.
 */
static int swap(struct move *first, struct move *second)
{
	pthread_t partner;
	struct mask own;
	int error = check(first, &own) ?: check(second, &own);

	second_is_ready = first_is_done = first_is_made = second_is_done = false;
	error = error ?: pthread_create(&partner, NULL, move_second, second);
	if (error)
		return error;
	go_to_source(first);
	await(&second_is_ready);
	error = locate(second->tid).is_runnable ? migrate(first) : EAGAIN;
	first_is_made = !error;
	first_is_done = true;
	await(&second_is_done);
	pthread_join(partner, NULL);
	return error;
}

static void answer(const char *request)
{
	struct move one = { .error = EINVAL }, other = {};
	int words = sscanf(request, "%d %d %d %d", &one.tid, &one.from, &one.to, &other.tid);

	get_mask(0, &widest);
	if (words == 4) {
		other = (struct move){ .tid = other.tid, .from = one.to, .to = one.from, .error = EAGAIN };
		one.error = swap(&one, &other);
	} else if (words == 3) {
		go_to_source(&one);
		one.error = migrate(&one);
	}
	set_mask(0, &every_cpu);
	printf("%d", one.error ? -one.error : other.error != 0);
}

int main(void)
{
	memset(&every_cpu, 0xff, sizeof(every_cpu));
	set_mask(0, &every_cpu);
	return serve(answer);
}

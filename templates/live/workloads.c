// SPDX-License-Identifier: GPL-2.0
/* What the guest's processes do. Their memory traffic is the synthetic PMU's business. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "workloads.h"

int64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000LL + now.tv_nsec;
}

void sleep_us(long us)
{
	struct timespec time = { us / 1000000, us % 1000000 * 1000 };

	nanosleep(&time, NULL);
}

/* Returns 0 or an errno, as does set_affinity(). */
int write_file(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY), err;

	if (fd < 0)
		return errno;
	err = write(fd, text, strlen(text)) < 0 ? errno : 0;
	close(fd);
	return err;
}

int set_affinity(int pid, uint64_t cpus)
{
	return sched_setaffinity(pid, sizeof(cpus), (cpu_set_t *)&cpus) ? errno : 0;
}

static void spin_us(long us)
{
	for (int64_t end = now_ns() + us * 1000; now_ns() < end;)
		;
}

static int count_words(char **words)
{
	int count = 0;

	while (words[count])
		count++;
	return count;
}

#define BUSY	"/sys/kernel/debug/synthetic_pmu/busy"

/* Never sleeps. Where the file exists, it spares the host's cores; see synthetic_pmu.c. */
static void spin(char **args)
{
	int busy = open(BUSY, O_RDONLY);
	char byte;

	while (read(busy, &byte, 1) <= 0)
		;
}

/* RUN_US SLEEP_US */
static void pulse(char **args)
{
	for (;;) {
		spin_us(atol(args[0]));
		sleep_us(atol(args[1]));
	}
}

/* RUN_US SLEEP_US: a pulse that spares the host's cores, and so runs on to the next tick. */
static void doze(char **args)
{
	int busy = open(BUSY, O_RDONLY);
	char byte;

	for (;; sleep_us(atol(args[1]))) {
		for (int64_t end = now_ns() + atol(args[0]) * 1000; now_ns() < end && read(busy, &byte, 1) <= 0;)
			;
	}
}

/* MAX_US: children that end at once, and now and then one that lives up to that long. */
static void fork_storm(char **args)
{
	for (srand(getpid());;) {
		long life = rand() % 8 ? 0 : rand() % atol(args[0]);

		if (!fork()) {
			spin_us(life);
			_exit(0);
		}
		wait(NULL);
	}
}

/* SLEEP_US PID...: random affinities, half of them "any". */
static void churn(char **args)
{
	for (srand(getpid());; sleep_us(atol(args[0])))
		set_affinity(atoi(args[1 + rand() % count_words(args + 1)]), rand() % 2 ? ~0ULL : rand());
}

/* SLEEP_US PATH VALUE...: writes the values in turn. */
static void cycle(char **args)
{
	for (int turn = 0;; turn++) {
		write_file(args[1], args[2 + turn % count_words(args + 2)]);
		sleep_us(atol(args[0]));
	}
}

/* PATH ARGUMENT... */
static void program(char **args)
{
	execv(args[0], args);
}

void run_workload(char **words)
{
	static const struct {
		const char *name;
		void (*run)(char **args);
	} workloads[] = {
		{ "spin", spin }, { "pulse", pulse }, { "fork", fork_storm },
		{ "churn", churn }, { "cycle", cycle }, { "exec", program },
		{ "doze", doze },
	};

	for (size_t i = 0; i < sizeof(workloads) / sizeof(*workloads); i++) {
		if (!strcmp(words[0], workloads[i].name))
			workloads[i].run(words + 1);
	}
}

static void pass_bytes(int cpu, long rounds, int in, int out, int serves)
{
	char byte = 0;

	if (set_affinity(0, 1ULL << cpu))
		_exit(1);
	while (rounds--) {
		if (serves && write(out, &byte, 1) != 1)
			_exit(1);
		if (read(in, &byte, 1) != 1 || (!serves && write(out, &byte, 1) != 1))
			_exit(1);
	}
	_exit(0);
}

int64_t ping_pong(int cpu, long rounds)
{
	int64_t start = now_ns();
	int pipes[2][2], pids[2], failed = 0, status;

	if (pipe(pipes[0]) || pipe(pipes[1]))
		return -1;
	for (int side = 0; side < 2; side++) {
		pids[side] = fork();
		if (!pids[side])
			pass_bytes(cpu, rounds, pipes[side][0], pipes[!side][1], side);
	}
	for (int side = 0; side < 2; side++)
		failed |= pids[side] < 0 || waitpid(pids[side], &status, 0) < 0 || status;
	for (int end = 0; end < 4; end++)
		close(pipes[end / 2][end % 2]);
	return failed ? -1 : now_ns() - start;
}

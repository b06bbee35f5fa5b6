// SPDX-License-Identifier: GPL-2.0-only
/*
 * Loads for the tests of "mlb run". Each takes NAME as its name.
 *
 * Usage: load NAME KIND SECONDS [NUMBER]
 *
 *   stream   goes through 128 MiB
 *   spin     touches no memory
 *   fork     spins, and starts children that print a line if they have fewer CPUs than it began with
 *   threads  spins in NUMBER threads
 *   bursts   spins for NUMBER ms, and sleeps for as long
 *   nappers  has NUMBER threads that wake 10 times a second
 *
 * SIGUSR1 turns stream into spin, and back.
 */
#define _GNU_SOURCE
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define WORDS (16 << 20)

static volatile sig_atomic_t is_streaming;

static void toggle(int signal)
{
	is_streaming = !is_streaming;
}

static void finish(int signal)
{
	_exit(0);
}

static void *work(void *unused)
{
	long *words = NULL;

	for (;;) {
		for (volatile int i = 0; i < 100000; i++)
			;
		if (!is_streaming)
			continue;
		words = words ?: calloc(WORDS, sizeof(*words));
		for (long i = 0; i < WORDS; i++)
			words[i] += 3;
		__asm__ volatile("" : : "r"(words) : "memory");
	}
}

static void *nap(void *unused)
{
	for (;;)
		usleep(100000);
}

static void keep_bursting(int ms)
{
	for (;; usleep(1000 * ms)) {
		for (clock_t end = clock() + ms * (CLOCKS_PER_SEC / 1000); clock() < end;)
			;
	}
}

static int cpus_allowed(void)
{
	cpu_set_t set;

	sched_getaffinity(0, sizeof(set), &set);
	return CPU_COUNT(&set);
}

static void keep_forking(void)
{
	for (int cpus = cpus_allowed();; wait(NULL)) {
		if (!fork())
			_exit(cpus_allowed() < cpus && dprintf(1, "a child was confined\n"));
		for (volatile int i = 0; i < 20000000; i++)
			;
	}
}

int main(int argc, char **argv)
{
	void *(*body)(void *) = strcmp(argv[2], "nappers") ? work : nap;
	pthread_t thread;

	signal(SIGUSR1, toggle);
	signal(SIGALRM, finish);
	prctl(PR_SET_NAME, argv[1]);
	alarm(atoi(argv[3]));
	is_streaming = !strcmp(argv[2], "stream");
	if (!strcmp(argv[2], "fork"))
		keep_forking();
	if (!strcmp(argv[2], "bursts"))
		keep_bursting(atoi(argv[4]));
	for (int count = argc > 4 ? atoi(argv[4]) : 1; count > 1; count--)
		pthread_create(&thread, NULL, body, NULL);
	body(NULL);
}

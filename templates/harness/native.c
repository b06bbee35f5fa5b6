// SPDX-License-Identifier: GPL-2.0
/* The harness as a host process. The channel is the file on descriptor 3. */
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "harness.h"

#define CHANNEL_FD	3

/* Weak, since the build for coverage has no sanitizer. */
void __asan_poison_memory_region(void *memory, size_t size) __attribute__((weak));
void __asan_unpoison_memory_region(void *memory, size_t size) __attribute__((weak));

void platform_idle(void)
{
	usleep(500);
}

void platform_yield(void)
{
}

void *platform_alloc(size_t size)
{
	void *memory = malloc(size);

	if (!memory) {
		perror("mlb harness: malloc");
		exit(EXIT_FAILURE);
	}
	return memory;
}

void platform_free(void *memory)
{
	free(memory);
}

void platform_forbid(void *memory, size_t size)
{
	if (__asan_poison_memory_region)
		__asan_poison_memory_region(memory, size);
}

void platform_allow(void *memory, size_t size)
{
	if (__asan_unpoison_memory_region)
		__asan_unpoison_memory_region(memory, size);
}

int main(void)
{
	struct pollfd parent = { .fd = STDERR_FILENO };
	struct channel *shared;

	prctl(PR_SET_PDEATHSIG, SIGKILL);
	/* No signal comes for a parent that was killed before that call, but its end of the pipe is closed. */
	if (poll(&parent, 1, 0) > 0)
		return EXIT_FAILURE;
	shared = mmap(NULL, sizeof(*shared), PROT_READ | PROT_WRITE, MAP_SHARED, CHANNEL_FD, 0);
	if (shared == MAP_FAILED) {
		perror("mlb harness: mmap");
		return EXIT_FAILURE;
	}
	serve(shared);
	return EXIT_SUCCESS;
}

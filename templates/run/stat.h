/* SPDX-License-Identifier: GPL-2.0-only */
/* What a thread is doing, and where, as /proc/PID/stat says. */
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* As proc(5) numbers them. */
#define FIELD_COMM	2
#define FIELD_PROCESSOR	39

struct position {
	bool is_runnable;
	/* -1 once the thread has gone. */
	int cpu;
};

static int open_stat(int tid)
{
	char path[64];

	snprintf(path, sizeof(path), "/proc/%d/task/%d/stat", tid, tid);
	return open(path, O_RDONLY);
}

static struct position read_position(int stat)
{
	char text[1024], *comm_end, *field;
	ssize_t length = pread(stat, text, sizeof(text) - 1, 0);

	text[length > 0 ? length : 0] = '\0';
	field = comm_end = strrchr(text, ')');
	for (int number = FIELD_COMM; field && number < FIELD_PROCESSOR; number++)
		field = strchr(field + 1, ' ');
	if (!field)
		return (struct position){ false, -1 };
	return (struct position){ comm_end[2] == 'R', atoi(field) };
}

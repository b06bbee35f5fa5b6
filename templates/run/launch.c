// SPDX-License-Identifier: GPL-2.0-only
/*
 * The parent of the command of "mlb run". It adopts the command's orphans, so
 * that they stay its descendants, and passes mlb's signals on.
 *
 * Usage: launch SOCKET PROGRAM [ARGUMENT...]
 *
 * Each byte that mlb writes to the socket is a signal that it got. If PROGRAM
 * cannot be run, the errno is written there, negated, and if a signal ends it,
 * that signal's number. The exit code is the command's, as a shell gives it.
 */
#define _GNU_SOURCE
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

/* How long mlb may take to report a signal that both got. */
#define ECHO_SECONDS	2

/* When each signal last came to this process, and so to its whole group. */
static time_t came_to_group[NSIG];

static time_t now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec + ECHO_SECONDS + 1;
}

/* Ctrl-C reaches the command by itself, and must not come twice. */
static void pass_on(pid_t command, int signal)
{
	if (now() - came_to_group[signal] > ECHO_SECONDS || getpgid(command) != getpgrp())
		kill(command, signal);
	came_to_group[signal] = 0;
}

/* The shell sees only mlb, so that stops and continues with the command. */
static void reap(pid_t command, int mlb, pid_t parent)
{
	int status;
	pid_t changed;

	while ((changed = waitpid(-1, &status, WNOHANG | WUNTRACED | WCONTINUED)) > 0) {
		if (changed != command)
			continue;
		if (getppid() == parent && (!WIFSTOPPED(status) || WSTOPSIG(status) == SIGTSTP))
			kill(parent, WIFSTOPPED(status) ? SIGTSTP : SIGCONT);
		if (WIFEXITED(status))
			exit(WEXITSTATUS(status));
		if (WIFSIGNALED(status)) {
			dprintf(mlb, "%d", WTERMSIG(status));
			exit(128 + WTERMSIG(status));
		}
	}
}

static void become(char **words, int mlb)
{
	int error;

	execvp(words[0], words);
	error = errno;
	dprintf(mlb, "%d", -error);
	_exit(error == ENOENT ? 127 : 126);
}

int main(int argc, char **argv)
{
	struct signalfd_siginfo info;
	sigset_t all, before;
	unsigned char signal;
	int mlb, signals;
	pid_t command, parent = getppid();

	if (argc < 3)
		errx(2, "usage: launch SOCKET PROGRAM [ARGUMENT...]");
	mlb = atoi(argv[1]);
	fcntl(mlb, F_SETFD, FD_CLOEXEC);
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	signals = signalfd(-1, &all, SFD_NONBLOCK | SFD_CLOEXEC);
	prctl(PR_SET_CHILD_SUBREAPER, 1);
	command = signals < 0 ? -1 : fork();
	if (command < 0)
		err(126, "cannot start the command");
	if (!command) {
		sigprocmask(SIG_SETMASK, &before, NULL);
		become(argv + 2, mlb);
	}

	for (struct pollfd ready[] = { { signals, POLLIN, 0 }, { mlb, POLLIN, 0 } };;) {
		poll(ready, 2, -1);
		while (read(signals, &info, sizeof(info)) > 0)
			came_to_group[info.ssi_signo] = now();
		reap(command, mlb, parent);
		if (!ready[1].revents)
			continue;
		/* If mlb has gone, the command goes on. */
		if (read(mlb, &signal, 1) == 1 && signal < NSIG)
			pass_on(command, signal);
		else
			ready[1].fd = -1;
	}
}

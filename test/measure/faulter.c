// Usage: faulter NAME CPU PAGES SECONDS. Takes a name and a CPU, causes PAGES page faults, then spins.
#define _GNU_SOURCE
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <time.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	long size = sysconf(_SC_PAGESIZE);
	volatile char *page = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	cpu_set_t cpus;

	CPU_ZERO(&cpus);
	CPU_SET(atoi(argv[2]), &cpus);
	if (page == MAP_FAILED || prctl(PR_SET_NAME, argv[1]) || sched_setaffinity(0, sizeof(cpus), &cpus))
		return 1;
	printf("%d\n", getpid());
	for (int left = atoi(argv[3]); left > 0; left--) {
		*page = 1;
		madvise((void *)page, size, MADV_DONTNEED);
	}
	while (clock() < atof(argv[4]) * CLOCKS_PER_SEC)
		;
	return 0;
}

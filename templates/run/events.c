// SPDX-License-Identifier: GPL-2.0-only
/*
 * Opens perf events on single threads, for "mlb run".
 *
 * Request                          Answer
 * count TID TYPE CONFIG CONFIG1    a handle
 * read HANDLE                      the count so far, and the nanoseconds that it covers
 * try TYPE CONFIG CONFIG1          the count over a pass through fresh memory
 * sample TID                       a handle to a burst of register samples
 * take HANDLE                      its records in hexadecimal, once it is over
 * close HANDLE                     0
 */
#define _GNU_SOURCE
#include <errno.h>
#include <linux/perf_event.h>
#include <stdint.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "requests.h"

#define BURST_SAMPLES	100
#define SAMPLE_NS	200000
/* Of x86-64: ax, bx, cx, dx, si, di, bp, sp and ip, then r8 to r15. */
#define REGISTERS	0xff01ffULL
#define RING_BYTES	32768
#define TRY_BYTES	(64 << 20)
#define MAX_HANDLES	65536

struct reading {
	long long count, running_ns;
};

static struct perf_event_mmap_page *rings[MAX_HANDLES];

/* A user may be allowed to see only user space. */
static int open_event(struct perf_event_attr attr, int tid)
{
	int handle;

	attr.size = sizeof(attr);
	handle = syscall(SYS_perf_event_open, &attr, tid, -1, -1, 0);
	if (handle < 0 && errno == EACCES) {
		attr.exclude_kernel = attr.exclude_hv = 1;
		handle = syscall(SYS_perf_event_open, &attr, tid, -1, -1, 0);
	}
	if (handle < MAX_HANDLES)
		return handle < 0 ? -errno : handle;
	close(handle);
	return -EMFILE;
}

static int open_counter(struct perf_event_attr attr, int tid)
{
	attr.read_format = PERF_FORMAT_TOTAL_TIME_RUNNING;
	return open_event(attr, tid);
}

static void read_counter(int handle)
{
	struct reading now;

	if (read(handle, &now, sizeof(now)) == sizeof(now))
		printf("%lld %lld", now.count, now.running_ns);
	else
		printf("%d", -EIO);
}

static int close_event(int handle)
{
	if (rings[handle])
		munmap(rings[handle], getpagesize() + RING_BYTES);
	rings[handle] = NULL;
	return close(handle) ? -errno : 0;
}

static long long try_counter(struct perf_event_attr attr)
{
	int handle = open_counter(attr, 0);
	volatile char *memory;
	struct reading pass;

	if (handle < 0)
		return handle;
	memory = mmap(NULL, TRY_BYTES, PROT_READ | PROT_WRITE,
		      MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
	for (size_t at = 0; memory != MAP_FAILED && at < TRY_BYTES; at += 64)
		memory[at]++;
	if (memory == MAP_FAILED)
		pass.count = -ENOMEM;
	else if (read(handle, &pass, sizeof(pass)) != sizeof(pass))
		pass.count = -EIO;
	munmap((void *)memory, TRY_BYTES);
	close_event(handle);
	return pass.count;
}

/* The clock runs only while the thread does, and each sample has its reading. */
static int start_burst(int tid)
{
	int error, handle = open_event((struct perf_event_attr){
		.type = PERF_TYPE_SOFTWARE,
		.config = PERF_COUNT_SW_CPU_CLOCK,
		.sample_period = SAMPLE_NS,
		.sample_type = PERF_SAMPLE_READ | PERF_SAMPLE_REGS_USER,
		.sample_regs_user = REGISTERS,
		.disabled = 1,
	}, tid);
	void *ring;

	if (handle < 0)
		return handle;
	ring = mmap(NULL, getpagesize() + RING_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, handle, 0);
	rings[handle] = ring == MAP_FAILED ? NULL : ring;
	/* The kernel stops the event after that many samples. */
	if (rings[handle] && !ioctl(handle, PERF_EVENT_IOC_REFRESH, BURST_SAMPLES))
		return handle;
	error = errno;
	close_event(handle);
	return -error;
}

/* Nothing is ever taken out of the ring, so it does not wrap. */
static void take_burst(int handle)
{
	struct perf_event_mmap_page *ring = rings[handle];
	const unsigned char *records = (unsigned char *)ring + getpagesize();
	uint64_t ns, end;

	if (!ring || read(handle, &ns, sizeof(ns)) != sizeof(ns) ||
	    ns < (BURST_SAMPLES - 1) * SAMPLE_NS) {
		printf("%d", -EAGAIN);
		return;
	}
	end = __atomic_load_n(&ring->data_head, __ATOMIC_ACQUIRE);
	for (uint64_t at = 0; at < end && at < RING_BYTES; at++) {
		putchar_unlocked("0123456789abcdef"[records[at] >> 4]);
		putchar_unlocked("0123456789abcdef"[records[at] & 15]);
	}
	close_event(handle);
}

static void answer(const char *request)
{
	struct perf_event_attr attr = {};
	unsigned short handle;
	int tid;

	if (sscanf(request, "count %d %u %llx %llx", &tid, &attr.type, &attr.config, &attr.config1) == 4)
		printf("%d", open_counter(attr, tid));
	else if (sscanf(request, "read %hu", &handle) == 1)
		read_counter(handle);
	else if (sscanf(request, "try %u %llx %llx", &attr.type, &attr.config, &attr.config1) == 3)
		printf("%lld", try_counter(attr));
	else if (sscanf(request, "sample %d", &tid) == 1)
		printf("%d", start_burst(tid));
	else if (sscanf(request, "take %hu", &handle) == 1)
		take_burst(handle);
	else if (sscanf(request, "close %hu", &handle) == 1)
		printf("%d", close_event(handle));
	else
		printf("%d", -EINVAL);
}

int main(void)
{
	static char answers[1 << 18];

	/* A batch then wakes mlb once. */
	setvbuf(stdout, answers, _IOFBF, sizeof(answers));
	return serve(answer);
}

// SPDX-License-Identifier: GPL-2.0-only
/*
 * The loads of "mlb doctor --counters", whose memory traffic is known: each
 * touches a line at most once after it was flushed from every cache, or stays
 * within the first cache, or goes round BYTES that should fit an outer one.
 *
 * Usage: control LOAD CPU CONTROL-FIFO ACK-FIFO [BYTES]
 *
 * It runs under "perf stat --delay=-1 --control=fifo:...", and has the counters
 * on for the load alone, so that no page fault of its start is counted. It
 * prints the lines that went to or from memory, and its CPU time in ns. A load
 * of BYTES adds the lines that it read, and the ns that a chase through them
 * took, first from memory and then on average.
 *
 * With "-" for the FIFOs it needs no perf, and repeats the load for long enough
 * to be sampled.
 */
#define _GNU_SOURCE
#include <err.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "pin.h"

#define LINES		(1UL << 21)	/* 128 MiB */
#define CACHED_LINES	256		/* 16 KiB */
#define CACHED_PASSES	(1UL << 18)
/* Some CPUs fetch a line's neighbour too, and no link may come along so. */
#define LINK_SPACING	4
/* A victim cache takes a line only once the cache within has let it go. */
#define WARMING_PASSES	8
#define STREAMS_A_ROUND	7
#define REPEAT_NS	400000000

struct line {
	uint64_t next;
} __attribute__((aligned(64)));

#if defined(__x86_64__)
#include <cpuid.h>
#include <emmintrin.h>

static void flush(struct line *lines, size_t count)
{
	unsigned int a, b, c, d;
	/* The old instruction waits for each line in turn. */
	int is_quick = __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & bit_CLFLUSHOPT);

	for (size_t i = 0; i < count; i++) {
		if (is_quick)
			__asm__ volatile("clflushopt %0" : "+m"(lines[i]));
		else
			_mm_clflush(&lines[i]);
	}
}

static void write_past_caches(struct line *line)
{
	for (int i = 0; i < 4; i++)
		_mm_stream_si128((__m128i *)line + i, _mm_set1_epi8(1));
}

static void drain(void)
{
	_mm_mfence();
}
#elif defined(__aarch64__)
static void flush(struct line *lines, size_t count)
{
	for (size_t i = 0; i < count; i++)
		__asm__ volatile("dc civac, %0" : : "r"(&lines[i]) : "memory");
}

static void write_past_caches(struct line *line)
{
	for (int i = 0; i < 4; i++)
		__asm__ volatile("stnp %1, %1, [%0]"
				 : : "r"((char *)line + 16 * i), "r"(1UL) : "memory");
}

static void drain(void)
{
	__asm__ volatile("dsb sy" : : : "memory");
}
#else
#error "the controls are written for x86-64 and arm64"
#endif

static long long cpu_time_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return now.tv_sec * 1000000000LL + now.tv_nsec;
}

static void read_lines(const volatile struct line *lines, size_t count)
{
	for (size_t i = 0; i < count; i++)
		(void)lines[i].next;
}

static size_t streaming_reads(struct line *lines)
{
	read_lines(lines, LINES);
	return LINES;
}

static size_t non_temporal_writes(struct line *lines)
{
	for (size_t i = 0; i < LINES; i++)
		write_past_caches(&lines[i]);
	return LINES;
}

/* The instructions of streaming_reads(), without the memory. */
static size_t cache_resident_loop(struct line *lines)
{
	for (size_t pass = 0; pass < CACHED_PASSES; pass++)
		read_lines(lines, CACHED_LINES);
	return 0;
}

static size_t pointer_chase(struct line *lines)
{
	const volatile struct line *chain = lines;
	size_t at = 0, links = 0;

	do {
		at = chain[at].next;
		links++;
	} while (at);
	return links;
}

static long long time_chase(struct line *lines)
{
	long long start = cpu_time_ns();

	pointer_chase(lines);
	return cpu_time_ns() - start;
}

/*
 * Nothing promises that lines stay in an outer cache: others share it, and a
 * guest may be told any size. A chase waits for each line, so its time shows
 * whether they did, with no counter.
 */
static struct {
	size_t count, read;
	long long cold_ns, warm_ns;
} set = { .count = LINES };

static void warm_set(struct line *lines)
{
	set.cold_ns = time_chase(lines);
	for (int pass = 0; pass < WARMING_PASSES; pass++)
		pointer_chase(lines);
}

static size_t go_round_set(struct line *lines, int streams)
{
	int rounds;

	for (rounds = 0; set.read < LINES; rounds++) {
		for (int pass = 0; pass < streams; pass++)
			read_lines(lines, set.count);
		set.warm_ns += time_chase(lines);
		set.read += (streams + 1) * set.count;
	}
	set.warm_ns /= rounds;
	return 0;
}

static size_t resident_reads(struct line *lines)
{
	return go_round_set(lines, STREAMS_A_ROUND);
}

static size_t resident_chase(struct line *lines)
{
	return go_round_set(lines, 0);
}

static const struct load {
	const char *name;
	size_t (*run)(struct line *lines);
	size_t link_spacing;	/* 0 if it follows no links */
	bool takes_bytes;
} loads[] = {
	{ "read", streaming_reads, 0, false },
	{ "write", non_temporal_writes, 0, false },
	{ "cached", cache_resident_loop, 0, false },
	{ "chase", pointer_chase, LINK_SPACING, false },
	{ "l2-read", resident_reads, 1, true },
	{ "l2-chase", resident_chase, 1, true },
	{ "l3-read", resident_reads, 1, true },
	{ "l3-chase", resident_chase, 1, true },
};

static const struct load *load_named(const char *name)
{
	for (size_t i = 0; i < sizeof(loads) / sizeof(*loads); i++) {
		if (!strcmp(name, loads[i].name))
			return &loads[i];
	}
	errx(2, "no such load: %s", name);
}

/* Sattolo's shuffle: one cycle through all links, which no prefetcher can follow. */
static void link_at_random(struct line *lines, size_t spacing)
{
	for (size_t i = set.count / spacing - 1; i > 0; i--) {
		struct line *one = &lines[i * spacing];
		struct line *other = &lines[random() % i * spacing];
		uint64_t next = one->next;

		one->next = other->next;
		other->next = next;
	}
}

static struct line *lines_in_memory(const struct load *load)
{
	size_t size = LINES * sizeof(struct line);
	struct line *lines = mmap(NULL, size, PROT_READ | PROT_WRITE,
				  MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (lines == MAP_FAILED)
		err(1, "cannot allocate %zu bytes", size);
	/* Fewer page walks add to the traffic. It works without, too. */
	madvise(lines, size, MADV_HUGEPAGE);
	for (size_t i = 0; i < set.count; i++)
		lines[i].next = i;
	if (load->link_spacing)
		link_at_random(lines, load->link_spacing);
	flush(lines, set.count);
	drain();
	return lines;
}

static void tell_perf(int control, int ack, const char *command)
{
	char answer[16];

	if (write(control, command, strlen(command)) < 0 ||
	    read(ack, answer, sizeof(answer)) <= 0)
		errx(1, "perf does not answer");
}

static int repeat(const struct load *load)
{
	struct line *lines = lines_in_memory(load);
	long long start = cpu_time_ns();
	size_t moved = 0;

	while (cpu_time_ns() - start < REPEAT_NS) {
		set.read = 0;
		moved += load->run(lines);
	}
	printf("%zu %lld\n", moved, cpu_time_ns() - start);
	return 0;
}

int main(int argc, char **argv)
{
	const struct load *load;
	struct line *lines;
	int control, ack;
	size_t moved;
	long long ns;

	if (argc < 5 || argc > 6 || atoi(argv[2]) < 0)
		errx(2, "usage: control LOAD CPU CONTROL-FIFO ACK-FIFO [BYTES]");
	/* Never wait for ever on a perf that has gone. */
	alarm(120);
	load = load_named(argv[1]);
	if (load->takes_bytes)
		set.count = argc == 6 ? strtoul(argv[5], NULL, 10) / sizeof(*lines) : 0;
	if (!set.count || set.count > LINES)
		errx(2, "%s takes 64 to %zu bytes", load->name, LINES * sizeof(*lines));
	pin_to(atoi(argv[2]));
	if (!strcmp(argv[3], "-"))
		return repeat(load);
	control = open(argv[3], O_WRONLY);
	ack = open(argv[4], O_RDONLY);
	if (control < 0 || ack < 0)
		err(1, "cannot reach perf");
	lines = lines_in_memory(load);

	/* The first call of each faults its code in. */
	tell_perf(control, ack, "disable\n");
	cpu_time_ns();
	if (load->takes_bytes)
		warm_set(lines);

	tell_perf(control, ack, "enable\n");
	ns = cpu_time_ns();
	moved = load->run(lines);
	drain();
	ns = cpu_time_ns() - ns;
	tell_perf(control, ack, "disable\n");

	printf("%zu %lld", moved, ns);
	if (load->takes_bytes)
		printf(" %zu %lld %lld", set.read, set.cold_ns, set.warm_ns);
	printf("\n");
	return 0;
}

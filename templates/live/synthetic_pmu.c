// SPDX-License-Identifier: GPL-2.0
/*
 * A made-up PMU for a guest that has none. Each task makes traffic at a set rate
 * while it runs, and each line of it costs a * n^2 + b buffer-full cycles, where
 * the tasks that are running in its node at that moment add up to n streams. As
 * on the CPU that the guest passes for, each thread reads its whole core's cycles.
 *
 * It takes the place of the CPU's own PMU, and knows nothing of who reads it.
 */
#include <linux/debugfs.h>
#include <linux/kthread.h>
#include <linux/module.h>
#include <linux/perf_event.h>
#include <linux/seq_file.h>
#include <linux/tracepoint.h>
#include <linux/uaccess.h>

#define NR_PIDS	32768

enum { TRAFFIC, FULL, NR_COUNTERS };

static unsigned long config[NR_COUNTERS];
module_param_array(config, ulong, NULL, 0);
static unsigned int inclination_ppm, baseline_ppm;
module_param(inclination_ppm, uint, 0);
module_param(baseline_ppm, uint, 0);

/* Makes the counters count their own reads, at next to no cost, for a benchmark. */
static bool cheap;
module_param(cheap, bool, 0);

static struct profile {
	u32		lines_per_ms;
	/* What it adds to n, in thousandths. */
	u32		millistreams;
	atomic64_t	given;
} profiles[NR_PIDS];

static struct memory {
	raw_spinlock_t	lock;
	unsigned int	millistreams;
	u64		now_us;
	/* The level, in millionths, integrated over time. */
	u64		level_us;
	/* Likewise n, in thousandths, and its square, in millionths. */
	u64		streams_us;
	u64		squares_us;
} memories[MAX_NUMNODES];

/* Its counts change under the lock of its node's memory. */
struct unit {
	struct profile		*running;
	u32			millistreams;
	bool			revoked;
	u64			since_us;
	u64			since_level_us;
	u64			count[NR_COUNTERS];
	u64			core_cycles;
	struct perf_event	*event;
};

static DEFINE_PER_CPU(struct unit, units);
static atomic_t nr_events, nr_opened;
static bool muted[NR_COUNTERS];
static struct tracepoint *switch_tracepoint;
static struct task_struct *busy_thread;
static struct dentry *directory;

static struct profile *profile_of(struct task_struct *p)
{
	return &profiles[p->pid % NR_PIDS];
}

static u64 cycles_until(const struct unit *unit, u64 level_us)
{
	u32 rate = unit->running ? READ_ONCE(unit->running->lines_per_ms) : 0;

	return mul_u64_u32_div(level_us - unit->since_level_us, rate, 1000000000);
}

/* Brings this CPU's counts up to now, from when on @profile applies. Interrupts are off. */
static void advance(struct profile *profile)
{
	struct memory *memory = &memories[numa_node_id()];
	struct unit *unit = this_cpu_ptr(&units);
	u32 millistreams = READ_ONCE(profile->millistreams);
	u64 now_us, level_us, level_ppm, n;

	raw_spin_lock(&memory->lock);
	now_us = max_t(u64, ktime_get_mono_fast_ns() / NSEC_PER_USEC, memory->now_us);
	n = memory->millistreams;
	level_ppm = mul_u64_u32_div(n * n, inclination_ppm, 1000000) + baseline_ppm;
	memory->level_us += level_ppm * (now_us - memory->now_us);
	memory->streams_us += n * (now_us - memory->now_us);
	memory->squares_us += n * n * (now_us - memory->now_us);
	memory->now_us = now_us;
	memory->millistreams += millistreams - unit->millistreams;
	level_us = memory->level_us;

	if (unit->running) {
		u32 rate = READ_ONCE(unit->running->lines_per_ms);
		u64 lines = rate * now_us / USEC_PER_MSEC - rate * unit->since_us / USEC_PER_MSEC;

		atomic64_add(lines, &unit->running->given);
		unit->count[TRAFFIC] += lines;
		unit->count[FULL] += cycles_until(unit, level_us);
	}
	unit->running = profile;
	unit->millistreams = millistreams;
	unit->since_us = now_us;
	unit->since_level_us = level_us;
	raw_spin_unlock(&memory->lock);
}

/* By the ids and not the sibling mask, which loses a thread that goes offline. */
static bool share_core(int one, int other)
{
	return topology_physical_package_id(one) == topology_physical_package_id(other) &&
	       topology_core_id(one) == topology_core_id(other);
}

static u64 read_core_cycles(void)
{
	struct memory *memory = &memories[numa_node_id()];
	struct unit *own = this_cpu_ptr(&units);
	u64 cycles = 0;
	int cpu;

	raw_spin_lock(&memory->lock);
	for_each_present_cpu(cpu) {
		struct unit *unit = per_cpu_ptr(&units, cpu);

		if (share_core(cpu, smp_processor_id()))
			cycles += unit->count[FULL] + cycles_until(unit, memory->level_us);
	}
	/* A rate that was just lowered takes back cycles that an earlier read has given. */
	cycles = own->core_cycles = max(cycles, own->core_cycles);
	raw_spin_unlock(&memory->lock);
	return cycles;
}

/* Later kernels pass one more argument, which is not needed. */
static void on_switch(void *data, bool preempt, struct task_struct *prev, struct task_struct *next)
{
	advance(profile_of(next));
}

static u64 read_count(struct perf_event *event)
{
	struct profile *running = __this_cpu_read(units.running);

	if (cheap)
		return __this_cpu_inc_return(units.count[event->hw.idx]);

	/* In the middle of a switch, current has stopped and the next task has yet to start. */
	if (!running || running == profile_of(current))
		advance(profile_of(current));
	return event->hw.idx == FULL ? read_core_cycles() : __this_cpu_read(units.count[TRAFFIC]);
}

static void synthetic_read(struct perf_event *event)
{
	u64 count = read_count(event);
	u64 before = local64_xchg(&event->hw.prev_count, count);

	if (!READ_ONCE(muted[event->hw.idx]))
		local64_add(count - before, &event->count);
}

static void synthetic_start(struct perf_event *event, int flags)
{
	local64_set(&event->hw.prev_count, read_count(event));
}

static void synthetic_stop(struct perf_event *event, int flags)
{
	synthetic_read(event);
}

static int synthetic_add(struct perf_event *event, int flags)
{
	if (__this_cpu_read(units.revoked))
		return -EAGAIN;

	synthetic_start(event, flags);
	return 0;
}

static void synthetic_destroy(struct perf_event *event)
{
	cmpxchg(&per_cpu(units, event->cpu).event, event, NULL);
	atomic_dec(&nr_events);
}

static int synthetic_event_init(struct perf_event *event)
{
	if (event->attr.type != PERF_TYPE_RAW || event->cpu < 0)
		return -ENOENT;

	if (event->attr.config == config[TRAFFIC])
		event->hw.idx = TRAFFIC;
	else if (event->attr.config == config[FULL])
		event->hw.idx = FULL;
	else
		return -ENOENT;

	per_cpu(units, event->cpu).event = event;
	event->destroy = synthetic_destroy;
	atomic_inc(&nr_events);
	atomic_inc(&nr_opened);
	return 0;
}

static struct pmu synthetic_pmu = {
	.module		= THIS_MODULE,
	.task_ctx_nr	= perf_invalid_context,
	.event_init	= synthetic_event_init,
	.add		= synthetic_add,
	.del		= synthetic_stop,
	.start		= synthetic_start,
	.stop		= synthetic_stop,
	.read		= synthetic_read,
};

/* As when perf reschedules a CPU's events and finds no counter for one. */
static void set_revoked(unsigned int cpu, bool revoked)
{
	struct unit *unit = per_cpu_ptr(&units, cpu);
	struct perf_event *event = READ_ONCE(unit->event);

	WRITE_ONCE(unit->revoked, revoked);
	if (event) {
		perf_event_disable(event);
		perf_event_enable(event);
	}
}

/*
 * To the guest's scheduler, a task that halts its CPU until the next interrupt is
 * as busy as one that spins. To the host it is not, so that a host with two cores
 * can keep time for eight busy CPUs.
 */
static void stay_busy(void)
{
	asm volatile("hlt");
	cond_resched();
}

static ssize_t busy_read(struct file *file, char __user *to, size_t count, loff_t *pos)
{
	stay_busy();
	return 0;
}

static const struct file_operations busy_fops = {
	.owner	= THIS_MODULE,
	.read	= busy_read,
};

static int spin(void *unused)
{
	while (!kthread_should_stop())
		stay_busy();
	return 0;
}

static int set_busy_thread(bool on)
{
	if (busy_thread)
		kthread_stop(busy_thread);
	busy_thread = on ? kthread_run(spin, NULL, "busy_thread") : NULL;
	if (!IS_ERR(busy_thread))
		return 0;

	busy_thread = NULL;
	return -ENOMEM;
}

/* "rate PID LINES_PER_MS MILLISTREAMS", "revoke CPU 0|1", "mute COUNTER 0|1" or "thread 0|1". */
static ssize_t control_write(struct file *file, const char __user *from, size_t count, loff_t *pos)
{
	unsigned int which, rate, share, flag;
	char line[64] = "";

	if (count >= sizeof(line) || copy_from_user(line, from, count))
		return -EINVAL;

	if (sscanf(line, "rate %u %u %u", &which, &rate, &share) == 3 && which < NR_PIDS) {
		WRITE_ONCE(profiles[which].lines_per_ms, rate);
		WRITE_ONCE(profiles[which].millistreams, share);
	} else if (sscanf(line, "revoke %u %u", &which, &flag) == 2 && which < nr_cpu_ids) {
		set_revoked(which, flag);
	} else if (sscanf(line, "mute %u %u", &which, &flag) == 2 && which < NR_COUNTERS) {
		WRITE_ONCE(muted[which], flag);
	} else if (sscanf(line, "thread %u", &flag) == 1) {
		return set_busy_thread(flag) ?: count;
	} else {
		return -EINVAL;
	}
	return count;
}

static const struct file_operations control_fops = {
	.owner	= THIS_MODULE,
	.write	= control_write,
};

static int status_show(struct seq_file *m, void *unused)
{
	int pid;

	seq_printf(m, "events: %d\n", atomic_read(&nr_events));
	seq_printf(m, "opened: %d\n", atomic_read(&nr_opened));
	seq_printf(m, "thread: %d\n", busy_thread ? busy_thread->pid : 0);
	seq_printf(m, "streams_us: %llu\n", READ_ONCE(memories[0].streams_us) / 1000);
	seq_printf(m, "squares_us: %llu\n", READ_ONCE(memories[0].squares_us) / 1000000);
	for (pid = 0; pid < NR_PIDS; pid++) {
		if (atomic64_read(&profiles[pid].given))
			seq_printf(m, "given.%d: %lld\n", pid, atomic64_read(&profiles[pid].given));
	}
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(status);

static void find_switch_tracepoint(struct tracepoint *tracepoint, void *unused)
{
	if (!strcmp(tracepoint->name, "sched_switch"))
		switch_tracepoint = tracepoint;
}

/* It is never unloaded: it goes with the guest. */
static int __init synthetic_init(void)
{
	int node, err;

	for_each_node(node)
		raw_spin_lock_init(&memories[node].lock);

	for_each_kernel_tracepoint(find_switch_tracepoint, NULL);
	if (!switch_tracepoint)
		return -ENOENT;

	err = perf_pmu_register(&synthetic_pmu, "synthetic", PERF_TYPE_RAW);
	if (err)
		return err;

	err = cheap ? 0 : tracepoint_probe_register(switch_tracepoint, on_switch, NULL);
	if (err) {
		perf_pmu_unregister(&synthetic_pmu);
		return err;
	}

	directory = debugfs_create_dir("synthetic_pmu", NULL);
	debugfs_create_file("busy", 0400, directory, NULL, &busy_fops);
	debugfs_create_file("control", 0200, directory, NULL, &control_fops);
	debugfs_create_file("status", 0400, directory, NULL, &status_fops);
	return 0;
}
module_init(synthetic_init);

MODULE_DESCRIPTION("Synthetic memory counters for tests");
MODULE_LICENSE("GPL");

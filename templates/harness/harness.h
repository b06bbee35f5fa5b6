/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The harness calls the core on behalf of mlb verify. Requests and replies are
 * streams of 32-bit words, in two rings of memory that it shares with the host.
 * verify/differential/backends/channel.ts is the other end.
 */
#ifndef _MLB_HARNESS_H
#define _MLB_HARNESS_H

#include <linux/compiler.h>
#include <linux/types.h>

#define RING_WORDS	(1U << 19)

/* The host's reads and writes are not atomic, so a value counts once its complement agrees. */
struct counter {
	u32 value;
	u32 complement;
};

struct channel {
	/* Written by the host. */
	struct counter requests_written;
	struct counter replies_read;
	u32 host_padding[508];
	/* Written by the harness. The complements are zero until it is up. */
	struct counter requests_read;
	struct counter replies_written;
	u32 harness_padding[508];
	u32 requests[RING_WORDS];
	u32 replies[RING_WORDS];
};

struct cursor {
	u32 *ring;
	u32 position;
	u32 limit;
};

extern struct cursor request, reply;

/* channel.c */
void serve(struct channel *shared);
void await_requests(void);
void await_room(void);

/* arena.c */
void *arena_take(u32 count, size_t item_size);
void arena_reset(void);

/* wire.c, which is generated from the model's types. False ends the run. */
bool answer_call(u32 call);

/* module.c or native.c */
void platform_idle(void);
void platform_yield(void);
void *platform_alloc(size_t size);
void platform_free(void *memory);
void platform_forbid(void *memory, size_t size);
void platform_allow(void *memory, size_t size);

/* What lies just beyond an array, so that reading too far has an effect, and always the same. */
#define JUNK	0xa5

static __always_inline u32 get_word(void)
{
	if (unlikely(request.position == request.limit))
		await_requests();
	return request.ring[request.position++ % RING_WORDS];
}

static __always_inline u64 get_wide(void)
{
	u32 low = get_word();

	return (u64)get_word() << 32 | low;
}

static __always_inline void put_word(u32 word)
{
	if (unlikely(reply.position == reply.limit))
		await_room();
	reply.ring[reply.position++ % RING_WORDS] = word;
}

static __always_inline void put_wide(u64 value)
{
	put_word(value);
	put_word(value >> 32);
}

#endif

// SPDX-License-Identifier: GPL-2.0
/* All the runtime that a 32-bit test program gets: no C library, and no libgcc. */
#include <linux/math64.h>
#include <linux/string.h>

#define MULTIBOOT_MAGIC	0x1badb002
#define DEBUG_CONSOLE	0xe9

void drive(void);

static const u32 multiboot[] __attribute__((used, section(".multiboot"))) = {
	MULTIBOOT_MAGIC, 0, -MULTIBOOT_MAGIC
};

/* With no handler, the trap at the end resets the machine, and that ends QEMU. */
asm(".globl _start; _start: mov $stack_top, %esp; call drive; ud2");

static void put_char(char character)
{
	asm volatile("outb %0, %1" : : "a"(character), "N"(DEBUG_CONSOLE));
}

u64 div64_u64_rem(u64 dividend, u64 divisor, u64 *rest)
{
	u64 quotient = 0;

	*rest = 0;
	for (int bit = 63; bit >= 0; bit--) {
		*rest = *rest << 1 | (dividend >> bit & 1);
		if (*rest >= divisor) {
			*rest -= divisor;
			quotient |= 1ULL << bit;
		}
	}
	return quotient;
}

u64 div64_u64(u64 dividend, u64 divisor)
{
	u64 rest;

	return div64_u64_rem(dividend, divisor, &rest);
}

s64 div64_s64(s64 dividend, s64 divisor)
{
	s64 size = div64_u64(dividend < 0 ? -dividend : dividend, divisor < 0 ? -divisor : divisor);

	return (dividend < 0) == (divisor < 0) ? size : -size;
}

u64 div_u64(u64 dividend, u32 divisor)
{
	return div64_u64(dividend, divisor);
}

/* The generated code only ever moves items down, or to another array. */
void *memmove(void *to, const void *from, size_t size)
{
	for (size_t i = 0; i < size; i++)
		((char *)to)[i] = ((const char *)from)[i];
	return to;
}

void *memset(void *to, int byte, size_t size)
{
	for (size_t i = 0; i < size; i++)
		((volatile char *)to)[i] = byte;
	return to;
}

static void put_digits(u64 value)
{
	u64 digit;
	u64 higher = div64_u64_rem(value, 10, &digit);

	if (higher)
		put_digits(higher);
	put_char('0' + digit);
}

void put(long long value)
{
	if (value < 0)
		put_char('-');
	put_digits(value < 0 ? -(u64)value : value);
	put_char(' ');
}

void end_line(void)
{
	put_char('\n');
}

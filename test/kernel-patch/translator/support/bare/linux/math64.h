/* SPDX-License-Identifier: GPL-2.0 */
/* Stands before the shim's header, which divides with the C operators. */
#include <linux/types.h>

u64 div64_u64_rem(u64 dividend, u64 divisor, u64 *rest);
u64 div64_u64(u64 dividend, u64 divisor);
s64 div64_s64(s64 dividend, s64 divisor);
u64 div_u64(u64 dividend, u32 divisor);

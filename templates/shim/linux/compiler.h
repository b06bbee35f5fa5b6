/* SPDX-License-Identifier: GPL-2.0 */
/* A stand-in for <linux/compiler.h>, to compile a core in a host process. */
#ifndef _SHIM_LINUX_COMPILER_H
#define _SHIM_LINUX_COMPILER_H

#define __maybe_unused		__attribute__((__unused__))
#define __always_unused		__attribute__((__unused__))
#define __must_check		__attribute__((__warn_unused_result__))
#define fallthrough		__attribute__((__fallthrough__))
#define noinline		__attribute__((__noinline__))
#define likely(condition)	__builtin_expect(!!(condition), 1)
#define unlikely(condition)	__builtin_expect(!!(condition), 0)

#ifndef __always_inline
#define __always_inline		inline __attribute__((__always_inline__))
#endif

#endif

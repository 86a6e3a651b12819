/* What compilers spell differently. */
#ifndef TESS_BASE_COMPILER_H
#define TESS_BASE_COMPILER_H

#if defined(__MINGW32__)
#define TESS_PRINTF(text, first) __attribute__((format(gnu_printf, text, first)))
#elif defined(__GNUC__)
#define TESS_PRINTF(text, first) __attribute__((format(printf, text, first)))
#else
#define TESS_PRINTF(text, first)
#endif

#include <limits.h> /* tells which C library this is */

/* For a static function whose loops vectorise: the loader picks a copy for AVX2 where the processor
 * has it. That has no fused operations, so both copies give the same bits. */
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__) &&       \
    !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#define TESS_WIDE_VECTORS __attribute__((target_clones("avx2", "default"), flatten))
#else
#define TESS_WIDE_VECTORS
#endif

#ifdef _MSC_VER
#define TESS_THREAD_LOCAL __declspec(thread)
#else
#define TESS_THREAD_LOCAL _Thread_local
#endif

#endif

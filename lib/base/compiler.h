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

#ifdef _MSC_VER
#define TESS_THREAD_LOCAL __declspec(thread)
#else
#define TESS_THREAD_LOCAL _Thread_local
#endif

#endif

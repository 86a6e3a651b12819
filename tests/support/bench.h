/* The harness of `make bench`. A program in tests/bench measures its work beside a baseline and
 * adds rows to the one table that ends the run. It may print more, and may use all of support.h.
 *
 *     int main(int argc, char **argv) {
 *         bench_begin(argc, argv);
 *         bench_times times = bench_compare(5, run_peer, run_ours, &work);
 *         bench_faster("indices, 1M triangles", "meshoptimizer", times, 5);
 *     }
 */
#ifndef TESS_TESTS_BENCH_H
#define TESS_TESTS_BENCH_H

#include "tests/support/support.h"

/* Call this first: bench_run() starts the program again, and that copy ends in here. */
void bench_begin(int argc, char **argv);

/* Whether corpus_path() may be called. */
bool bench_has_corpus(void);

typedef struct bench_times {
    double baseline, ours; /* seconds */
} bench_times;

typedef void bench_fn(void *context);

/* The best wall-clock times of `rounds` calls each, in turns, so that both meet the same load. */
bench_times bench_compare(int rounds, bench_fn *baseline, bench_fn *ours, void *context);
double bench_best(int rounds, bench_fn *work, void *context);

typedef struct bench_usage {
    double seconds, cpu_seconds;
    double megabytes; /* the peak resident size of the program or of its largest child */
} bench_usage;

/* Runs a program once, as run_ok() does. */
bench_usage bench_run_argv(const char *const *argv);
#define bench_run(...) bench_run_argv((const char *const[]){__VA_ARGS__, NULL})

/* Rows for "`target` times faster" and "within `target` times". A target of 0 only reports. */
void bench_faster(const char *work, const char *baseline, bench_times times, double target);
void bench_within(const char *work, const char *baseline, bench_times times, double target);

/* Any other row. A cell may be NULL; without a target, `met` is not shown. */
typedef struct bench_cells {
    const char *work, *baseline, *ours, *ratio, *target;
    bool met;
} bench_cells;
void bench_row(bench_cells cells);

/* "12.3 ms" or "1.23 s". */
const char *bench_duration(double seconds);

#endif

#include "tests/support/bench.h"

#include "base/parallel.h"

#include <sys/resource.h>

enum { MOST_ARGUMENTS = 64 };

static const char measure_flag[] = "--measure";
static const char *own_path;

static double seconds_of(struct timeval time) {
    return (double)time.tv_sec + (double)time.tv_usec * 1e-6;
}

/* A child's peak memory starts at its parent's size, so a fresh, small process measures it. */
void bench_begin(int argc, char **argv) {
    own_path = argv[0];
    setvbuf(stdout, NULL, _IOLBF, 0);
    if (argc < 3 || strcmp(argv[1], measure_flag) != 0) return;
    double start = tess_seconds();
    run_expecting(0, (const char *const *)argv + 2);
    double seconds = tess_seconds() - start;
    struct rusage usage;
    getrusage(RUSAGE_CHILDREN, &usage);
    printf("[%.6f, %.6f, %ld]\n", seconds, seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime),
           usage.ru_maxrss);
    exit(EXIT_SUCCESS);
}

bench_usage bench_run_argv(const char *const *argv) {
    require(own_path, "bench_begin() was not called");
    const char *words[MOST_ARGUMENTS] = {own_path, measure_flag};
    for (size_t i = 0; argv[i]; i++) {
        require(i + 3 < MOST_ARGUMENTS, "too many arguments");
        words[i + 2] = argv[i];
    }
    const cJSON *figures = run_expecting(0, words).json;
    return (bench_usage){json_number(figures, "0"), json_number(figures, "1"),
                         json_number(figures, "2") * 1024 / 1e6};
}

bool bench_has_corpus(void) {
    const char *corpus = getenv("CORPUS");
    return corpus && *corpus;
}

double bench_best(int rounds, bench_fn *work, void *context) {
    double best = INFINITY;
    for (int round = 0; round < rounds; round++) {
        double start = tess_seconds();
        work(context);
        best = fmin(best, tess_seconds() - start);
    }
    return best;
}

bench_times bench_compare(int rounds, bench_fn *baseline, bench_fn *ours, void *context) {
    bench_times best = {INFINITY, INFINITY};
    for (int round = 0; round < rounds; round++) {
        best.baseline = fmin(best.baseline, bench_best(1, baseline, context));
        best.ours = fmin(best.ours, bench_best(1, ours, context));
    }
    return best;
}

const char *bench_duration(double seconds) {
    return seconds < 0.9995 ? text_of("%.3g ms", seconds * 1e3) : text_of("%.2f s", seconds);
}

void bench_row(bench_cells cells) {
    const char *path = getenv("BENCH_TABLE");
    FILE *table = path ? fopen(path, "a") : stdout;
    require(table, "cannot write %s", path);
    const char *texts[] = {cells.work, cells.baseline, cells.ours, cells.ratio, cells.target};
    for (size_t i = 0; i < TESS_COUNT(texts); i++)
        fprintf(table, "%s\t", texts[i] ? texts[i] : "-");
    fprintf(table, "%s\n", !cells.target ? "-" : cells.met ? "yes" : "NO");
    if (path) assert_int_equal(fclose(table), 0);
}

static bench_cells timed_cells(const char *work, const char *baseline, bench_times times) {
    return (bench_cells){.work = work,
                         .baseline = text_of("%s: %s", baseline, bench_duration(times.baseline)),
                         .ours = bench_duration(times.ours)};
}

void bench_faster(const char *work, const char *baseline, bench_times times, double target) {
    bench_cells cells = timed_cells(work, baseline, times);
    cells.ratio = times.ours < times.baseline
                      ? text_of("%.2fx faster", times.baseline / times.ours)
                      : text_of("%.2fx the time", times.ours / times.baseline);
    cells.target = target > 0 ? text_of("%gx faster", target) : NULL;
    cells.met = times.baseline >= target * times.ours;
    bench_row(cells);
}

void bench_within(const char *work, const char *baseline, bench_times times, double target) {
    bench_cells cells = timed_cells(work, baseline, times);
    cells.ratio = text_of("%.2fx the time", times.ours / times.baseline);
    cells.target = target > 0 ? text_of("within %gx", target) : NULL;
    cells.met = times.ours <= target * times.baseline;
    bench_row(cells);
}

/* Small source trees for the tests of `tesskit batch`. Paths are within the scratch folder. */
#ifndef TESS_TESTS_BATCHES_H
#define TESS_TESTS_BATCHES_H

#include "tests/support/support.h"

/* Writes STEM.obj, a cube, with STEM.mtl and the height map STEM.pgm, which `seed` varies. The
 * material is "stone"; `more_mtl` is added to it. Folders are made as needed. */
void write_asset(const char *stem, uint64_t seed, const char *more_mtl);
void write_height(const char *name, uint64_t seed);

#define run_batch(status, source, output, ...)                                                     \
    run_failing(status, "tesskit", "batch", scratch_path(source), "-o", scratch_path(output),      \
                __VA_ARGS__)

/* The meshes with that status in a --json result, each followed by a space. */
const char *meshes_with(outcome result, const char *status);

/* Runs a bash script in the scratch folder with the built programs on PATH. It must succeed. */
outcome run_script(const char *script);

#endif

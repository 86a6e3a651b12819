#include "base/vec.h"
#include "testdata/generate/samples.h"

#include <stdio.h>
#include <unistd.h>

static bool (*const samples[])(tess_pool *pool, tess_error *error) = {
    write_urn, write_pillar, write_garden, write_toadstool, write_pumpkin,
};

int main(int argc, char **argv) {
    if (argc != 2) {
        fputs("usage: generate FOLDER\n", stderr);
        return 2;
    }
    if (chdir(argv[1]) != 0) {
        perror(argv[1]);
        return 1;
    }
    for (size_t i = 0; i < TESS_COUNT(samples); i++) {
        tess_pool pool = {0};
        tess_error error;
        bool written = samples[i](&pool, &error);
        tess_pool_free(&pool);
        if (!written) {
            fprintf(stderr, "generate: %s\n", error.text);
            return 1;
        }
    }
    return 0;
}

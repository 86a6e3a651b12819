#include "tests/support/batches.h"

enum { SIDE = 32, HEADER_SIZE = 13 };

void write_height(const char *name, uint64_t seed) {
    char file[HEADER_SIZE + SIDE * SIDE] = "P5\n32 32\n255\n";
    for (size_t i = HEADER_SIZE; i < sizeof file; i++) file[i] = (char)random_below(&seed, 128);
    write_scratch(name, file, sizeof file);
}

void write_asset(const char *stem, uint64_t seed, const char *more_mtl) {
    static const int faces[6][4] = {{1, 3, 4, 2}, {5, 6, 8, 7}, {1, 2, 6, 5},
                                    {3, 7, 8, 4}, {1, 5, 7, 3}, {2, 4, 8, 6}};
    const char *name = strrchr(stem, '/') + 1;
    run_ok("mkdir", "-p", scratch_path(text_of("%.*s", (int)(name - stem), stem)));
    const char *obj = text_of("mtllib %s.mtl\nusemtl stone\n", name);
    for (int i = 0; i < 8; i++) obj = text_of("%sv %d %d %d\n", obj, i & 1, i >> 1 & 1, i >> 2);
    for (int face = 0; face < 6; face++) {
        int column = face % 3, row = face / 3;
        for (int i = 0; i < 4; i++)
            obj = text_of("%svt %g %g\n", obj, column / 3.0 + (i == 1 || i == 2 ? 0.27 : 0.06),
                          row / 2.0 + (i >= 2 ? 0.4 : 0.1));
        const int *corner = faces[face];
        obj = text_of("%sf %d/-4 %d/-3 %d/-2 %d/-1\n", obj, corner[0], corner[1], corner[2],
                      corner[3]);
    }
    write_scratch_text(text_of("%s.obj", stem), obj);
    write_scratch_text(text_of("%s.mtl", stem),
                       text_of("newmtl stone\ndisp %s.pgm\n%s\n", name, more_mtl));
    write_height(text_of("%s.pgm", stem), seed);
}

const char *meshes_with(outcome result, const char *status) {
    const char *names = "";
    const cJSON *asset = NULL;
    cJSON_ArrayForEach (asset, json_at(result.json, "assets"))
        if (strcmp(json_text(asset, "status"), status) == 0)
            names = text_of("%s%s ", names, json_text(asset, "mesh"));
    return names;
}

outcome run_script(const char *script) {
    return run_ok(
        "bash", "-c",
        text_of("set -eu; PATH=$(cd \"${BUILD:-build}/bin\" && pwd):$PATH; cd \"$0\"\n%s", script),
        scratch_path(""));
}

/* Packing an OBJ with many materials, against one with a tenth of them. */
#include "tests/support/bench.h"
#include "tests/support/imports.h"

enum { MATERIALS = 65000 };

/* Each material has one triangle, a colour of its own, and the one height map. */
static const char *write_materials(const char *name, int count) {
    const char *path = scratch_path(text_of("%s.obj", name));
    FILE *obj = fopen(path, "w"), *mtl = fopen(scratch_path(text_of("%s.mtl", name)), "w");
    require(obj && mtl, "cannot write %s", path);
    fprintf(obj, "mtllib %s.mtl\nvt 0 0\nvt 1 0\nvt 0 1\n", name);
    for (int i = 0; i < count; i++) {
        int x = 2 * (i % 256), y = 2 * (i / 256);
        fprintf(obj, "v %d %d 0\nv %d %d 0\nv %d %d 0\nusemtl material%d\nf -3/1 -2/2 -1/3\n", x, y,
                x + 1, y, x, y + 1, i);
        fprintf(mtl, "newmtl material%d\nKd %g 0.5 0.5\ndisp ramp.png\n", i, (double)i / count);
    }
    assert_int_equal(fclose(obj) | fclose(mtl), 0);
    return path;
}

static double best_pack(const char *mesh) {
    double best = INFINITY;
    for (int round = 0; round < 3; round++)
        best = fmin(
            best,
            bench_run("tesskit", "pack", mesh, "--quiet", "-o", scratch_path("out.tess")).seconds);
    return best;
}

int main(int argc, char **argv) {
    bench_begin(argc, argv);
    write_picture("ramp.png", RAMP);
    bench_times times = {best_pack(write_materials("few", MATERIALS / 10)),
                         best_pack(write_materials("many", MATERIALS))};
    bench_within("pack, an OBJ of 65,000 materials", "6,500 materials", times, 15);
}

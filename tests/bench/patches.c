/* tess_build_patches() against meshoptimizer and on its worst cases, and the cage's cost. */
#include "formats/import/import.h"
#include "mesh/cage_build.h"
#include "tests/support/bench.h"
#include "tests/support/meshes.h"

#include <meshoptimizer.h>

enum { MILLION = 1000000, PATCH_SIZE = 12 };

typedef struct work {
    tess_source mesh, other;
    uint32_t *patches, *peer_patches;
} work;

static void build(uint32_t *patches, const tess_source *mesh) {
    tess_error error;
    tess_patch_desc desc = {.layout = TESS_LAYOUT_AEN12,
                            .indices = mesh->indices,
                            .triangle_count = mesh->triangle_count,
                            .positions = mesh->positions,
                            .vertex_count = mesh->vertex_count};
    assert_ok(tess_build_patches(patches, &desc, &error), error);
}

static void run_ours(void *context) {
    work *self = context;
    build(self->patches, &self->mesh);
}

static void run_other(void *context) {
    work *self = context;
    build(self->peer_patches, &self->other);
}

static void run_peer(void *context) {
    work *self = context;
    meshopt_generateTessellationIndexBuffer(self->peer_patches, self->mesh.indices,
                                            3 * self->mesh.triangle_count, self->mesh.positions,
                                            self->mesh.vertex_count, sizeof(v3));
}

static uint32_t *new_patches(tess_pool *pool, const tess_source *mesh) {
    uint32_t *patches = TESS_NEW(pool, uint32_t, PATCH_SIZE * mesh->triangle_count);
    require(patches, "out of memory");
    memset(patches, 0xff, PATCH_SIZE * mesh->triangle_count * sizeof *patches);
    return patches;
}

static void against_peer(const char *name, tess_source mesh, int rounds, double target) {
    tess_pool pool = {0};
    work self = {mesh, .patches = new_patches(&pool, &mesh), new_patches(&pool, &mesh)};
    bench_faster(name, "meshoptimizer", bench_compare(rounds, run_peer, run_ours, &self), target);
    require(!memcmp(self.patches, self.peer_patches, PATCH_SIZE * mesh.triangle_count * 4),
            "%s: the indices differ from meshoptimizer's", name);
    tess_pool_free(&pool);
}

static void against_regular(const char *name, tess_source mesh) {
    work self = {.mesh = mesh, .other = torus_mesh(mesh.triangle_count)};
    self.patches = new_patches(test_pool(), &self.mesh);
    self.peer_patches = new_patches(test_pool(), &self.other);
    bench_within(name, "a torus of that size", bench_compare(20, run_other, run_ours, &self), 3);
}

static uint32_t *permutation(size_t count, uint64_t seed) {
    uint32_t *order = TESS_ZEROED(test_pool(), uint32_t, count);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t other = random_below(&seed, i + 1);
        order[i] = order[other];
        order[other] = i;
    }
    return order;
}

/* Both the triangles and the vertices. */
static tess_source shuffled(tess_source mesh) {
    const uint32_t *vertices = permutation(mesh.vertex_count, 1);
    const uint32_t *triangles = permutation(mesh.triangle_count, 2);
    float *positions = TESS_NEW(test_pool(), float, 3 * mesh.vertex_count);
    uint32_t *indices = TESS_NEW(test_pool(), uint32_t, 3 * mesh.triangle_count);
    for (size_t i = 0; i < mesh.vertex_count; i++)
        v3_store(positions + 3 * vertices[i], v3_load(mesh.positions + 3 * i));
    for (size_t i = 0; i < 3 * mesh.triangle_count; i++)
        indices[3 * triangles[i / 3] + i % 3] = vertices[mesh.indices[i]];
    return (tess_source){mesh.vertex_count, mesh.triangle_count, .positions = positions,
                         .indices = indices};
}

/* Triangles from the origin to a circle: around a vertex, or like pages on the edge up from it. */
static tess_source spokes(uint32_t count, bool on_one_edge) {
    float *positions = TESS_ZEROED(test_pool(), float, 3 * (count + 2));
    uint32_t *indices = TESS_ZEROED(test_pool(), uint32_t, 3 * count);
    positions[5] = 1;
    for (uint32_t i = 0; i < count; i++) {
        double angle = 2 * M_PI * i / count;
        v3_store(positions + 3 * (i + 2), (v3){(float)cos(angle), (float)sin(angle), 0});
        indices[3 * i + 1] = i + 2;
        indices[3 * i + 2] = on_one_edge ? 1 : (i + 1) % count + 2;
    }
    return (tess_source){count + 2, count, .positions = positions, .indices = indices};
}

static void build_cage(const tess_source *mesh) {
    tess_pool pool = {0};
    tess_cage cage;
    tess_error error;
    tess_cage_options options = {.reorder = true, .threads = 1};
    assert_ok(tess_cage_build(&cage, &pool, mesh, &options, &error), error);
    tess_pool_free(&pool);
}

static void run_cage(void *context) {
    build_cage(&((work *)context)->mesh);
}

static void run_other_cage(void *context) {
    build_cage(&((work *)context)->other);
}

static void cage_against_regular(const char *name, tess_source mesh) {
    work self = {.mesh = mesh, .other = torus_mesh(mesh.triangle_count)};
    self.other.normals = NULL;
    bench_within(name, "a torus of that size", bench_compare(5, run_other_cage, run_cage, &self),
                 3);
}

static void time_cage(const char *name, tess_source mesh) {
    double seconds = bench_best(3, run_cage, &(work){.mesh = mesh});
    bench_row((bench_cells){.work = name, .ours = bench_duration(seconds)});
}

/* The mesh as an engine would hold it: indexed, in the file's order. */
static void corpus_against_peer(const char *name) {
    tess_error error;
    tess_cage cage;
    tess_import *import = tess_import_mesh(
        corpus_path(name), &(tess_import_options){.geometry_only = true}, NULL, &error);
    assert_ok(import && tess_cage_build(&cage, test_pool(), &import->source, NULL, &error), error);
    tess_import_free(import);
    size_t count = cage.topology.vertex_count;
    float *positions = TESS_NEW(test_pool(), float, 3 * count);
    for (size_t i = 0; i < count; i++)
        v3_store(positions + 3 * i, v3_load(cage.vertices[i].position));
    tess_source mesh = {count, cage.topology.triangle_count, .positions = positions,
                        .indices = cage.topology.indices};
    against_peer(text_of("aen12, %s", name), mesh, 20, 0);
}

int main(int argc, char **argv) {
    bench_begin(argc, argv);
    tess_source torus = torus_mesh(MILLION), loose = unjoined_mesh(&torus);
    tess_source fan = spokes(200000, false), book = spokes(10000, true);
    against_peer("aen12, 1M triangles", torus, 5, 5);
    against_peer("aen12, 10M triangles", torus_mesh(10 * MILLION), 2, 5);
    against_peer("aen12, 1M triangles shuffled", shuffled(torus), 5, 2);
    const char *const real[] = {"rock/rock.obj",
                                "koala/cage.obj",
                                "frog/monsterfrog_mapped.obj",
                                "spot/spot_triangulated.obj",
                                "ogre/bs_ears.obj",
                                "koala/sculpt.ply"};
    for (size_t i = 0; bench_has_corpus() && i < TESS_COUNT(real); i++)
        corpus_against_peer(real[i]);
    against_regular("aen12, a fan of 200,000 triangles", fan);
    against_regular("aen12, 10,000 faces on one edge", book);
    cage_against_regular("cage, a fan of 200,000 triangles", fan);
    cage_against_regular("cage, 10,000 faces on one edge", book);
    time_cage("cage, 1M loose triangles, one thread", loose);
    loose.normals = NULL;
    time_cage("the same, generating normals", loose);
}

#include "formats/import/box_uvs.h"

#include "base/vec.h"

#include <string.h>

/* A side is twice its axis, plus one for the negative end. */
enum { UNCLAIMED = 6, OWN_UVS };

typedef struct projector {
    tess_scene *scene;
    float bounds[2][3];
    double extent;
    uint8_t *sides;   /* per vertex: where its UVs come from */
    uint32_t *copies; /* per vertex: its next copy, or 0 */
} projector;

static uint8_t side_facing(const float *positions, const uint32_t corners[3]) {
    v3 a = v3_load(positions + 3 * (size_t)corners[0]);
    v3 b = v3_load(positions + 3 * (size_t)corners[1]);
    v3 c = v3_load(positions + 3 * (size_t)corners[2]);
    float normal[3];
    v3_store(normal, v3_cross(v3_sub(b, a), v3_sub(c, a)));
    int axis = fabsf(normal[1]) > fabsf(normal[0]);
    if (fabsf(normal[2]) > fabsf(normal[axis])) axis = 2;
    return (uint8_t)(2 * axis + (normal[axis] < 0));
}

/* Seen from outside, the image is never mirrored, and upright on the four sides around y. */
static void project(const projector *p, uint32_t vertex) {
    static const struct {
        uint8_t axis[2];
        bool backwards[2];
    } views[] = {{{2, 1}, {true, false}},  {{2, 1}, {false, false}}, {{0, 2}, {false, true}},
                 {{0, 2}, {false, false}}, {{0, 1}, {false, false}}, {{0, 1}, {true, false}}};
    const float *position = p->scene->positions + 3 * (size_t)vertex;
    for (size_t i = 0; i < 2; i++) {
        int axis = views[p->sides[vertex]].axis[i];
        bool backwards = views[p->sides[vertex]].backwards[i];
        double distance = fabs((double)position[axis] - (double)p->bounds[backwards][axis]);
        p->scene->uvs[2 * (size_t)vertex + i] = p->extent > 0 ? (float)(distance / p->extent) : 0;
    }
}

static uint32_t copy_vertex(const projector *p, size_t from) {
    tess_scene *scene = p->scene;
    size_t to = scene->vertex_count++;
    memcpy(scene->positions + 3 * to, scene->positions + 3 * from, 3 * sizeof(float));
    if (scene->normals)
        memcpy(scene->normals + 3 * to, scene->normals + 3 * from, 3 * sizeof(float));
    if (scene->colors) memcpy(scene->colors + 4 * to, scene->colors + 4 * from, 4 * sizeof(float));
    if (scene->influences) scene->influences[to] = scene->influences[from];
    p->sides[to] = UNCLAIMED;
    return (uint32_t)to;
}

static uint32_t vertex_on_side(const projector *p, uint32_t vertex, uint8_t side) {
    while (p->sides[vertex] != side && p->sides[vertex] != UNCLAIMED) {
        if (!p->copies[vertex]) p->copies[vertex] = copy_vertex(p, vertex);
        vertex = p->copies[vertex];
    }
    p->sides[vertex] = side;
    project(p, vertex);
    return vertex;
}

static bool make_room(tess_scene *scene, tess_pool *pool, size_t vertices) {
    if (!scene->uvs) scene->uvs = TESS_ZEROED(pool, float, 2 * scene->vertex_count);
    scene->uvs = tess_pool_resize(pool, scene->uvs, vertices, 2 * sizeof(float));
    scene->positions = tess_pool_resize(pool, scene->positions, vertices, 3 * sizeof(float));
    if (scene->normals)
        scene->normals = tess_pool_resize(pool, scene->normals, vertices, 3 * sizeof(float));
    if (scene->influences)
        scene->influences =
            tess_pool_resize(pool, scene->influences, vertices, sizeof *scene->influences);
    if (scene->colors)
        scene->colors = tess_pool_resize(pool, scene->colors, vertices, 4 * sizeof(float));
    return !pool->failed;
}

bool tess_scene_project_uvs(tess_scene *scene, tess_pool *pool, tess_error *error) {
    /* Every vertex, old or new, belongs to a corner. */
    size_t most = 3 * scene->triangle_count;
    projector p = {scene, .sides = TESS_NEW(pool, uint8_t, most),
                   .copies = TESS_ZEROED(pool, uint32_t, most)};
    if (!p.sides || !p.copies || !make_room(scene, pool, most)) return tess_fail_memory(error);
    tess_scene_bounds(p.bounds, scene);
    for (int axis = 0; axis < 3; axis++)
        p.extent = fmax(p.extent, (double)p.bounds[1][axis] - (double)p.bounds[0][axis]);
    memset(p.sides, UNCLAIMED, scene->vertex_count);
    for (size_t corner = 0; corner < most; corner++)
        if (!scene->lacks_uvs[corner / 3]) p.sides[scene->indices[corner]] = OWN_UVS;
    for (size_t triangle = 0; triangle < scene->triangle_count; triangle++) {
        if (!scene->lacks_uvs[triangle]) continue;
        uint32_t *corners = scene->indices + 3 * triangle;
        uint8_t side = side_facing(scene->positions, corners);
        for (int i = 0; i < 3; i++) corners[i] = vertex_on_side(&p, corners[i], side);
        scene->lacks_uvs[triangle] = false;
    }
    return true;
}

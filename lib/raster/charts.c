#include "raster/charts.h"

#include <string.h>

/* Fills the uses, and gives each triangle the sign of its area on the image. */
static void group_by_image(tess_charts *charts, uint32_t *grouped, int8_t *windings) {
    const tess_atlas *atlas = &charts->atlas;
    size_t count = atlas->cage->topology.triangle_count;
    for (size_t i = 0; i < count; i++) {
        const tess_material *material = tess_mapped_material(atlas, i);
        if (material) charts->uses[material->height.map].triangle_count++;
    }
    for (size_t i = 0; i < atlas->image_count; i++) {
        charts->uses[i].triangles = grouped;
        grouped += charts->uses[i].triangle_count;
        charts->uses[i].triangle_count = 0;
    }
    for (uint32_t i = 0; i < count; i++) {
        const tess_material *material = tess_mapped_material(atlas, i);
        if (!material) continue;
        tess_image_use *use = &charts->uses[material->height.map];
        if (!use->triangle_count)
            memcpy(use->wrap, material->height.sampler.wrap, sizeof use->wrap);
        use->triangles[use->triangle_count++] = i;
        tess_texel_coord corners[3];
        tess_triangle_texels(corners, atlas->cage, i, material,
                             &atlas->images[material->height.map]);
        double area = tess_signed_area(corners);
        use->area += fabs(area);
        use->scan_cost += tess_scan_cost(corners);
        windings[i] = (int8_t)((area > 0) - (area < 0));
    }
}

static bool same_uv(const tess_cage *cage, uint32_t a, uint32_t b) {
    const float *first = cage->vertices[a].uv, *second = cage->vertices[b].uv;
    return a == b || (first[0] == second[0] && first[1] == second[1]);
}

/* Whether two sides of an edge lie on one line of the image, with a triangle to either side. */
static bool continues(const tess_cage *cage, const int8_t *windings, uint32_t side,
                      uint32_t other) {
    const uint32_t *indices = cage->topology.indices;
    if (cage->triangle_materials[side / 3] != cage->triangle_materials[other / 3]) return false;
    uint32_t own[2] = {indices[side], indices[tess_next_corner(side)]};
    uint32_t theirs[2] = {indices[tess_next_corner(other)], indices[other]};
    int facing = windings[side / 3] * windings[other / 3];
    if (own[0] == theirs[0] && own[1] == theirs[1]) return facing > 0;
    tess_side_vertices(theirs, &cage->topology, other, side);
    if (theirs[0] == indices[other]) facing = -facing;
    return facing > 0 && same_uv(cage, own[0], theirs[0]) && same_uv(cage, own[1], theirs[1]);
}

static void join_charts(tess_charts *charts, const int8_t *windings) {
    const tess_cage *cage = charts->atlas.cage;
    const tess_topology *topology = &cage->topology;
    for (uint32_t i = 0; i < topology->triangle_count; i++) {
        charts->chart[i] = i;
        charts->outline[i] = 7;
        for (uint32_t side = 3 * i; side < 3 * i + 3; side++) {
            uint32_t other = topology->dominant[side];
            if (other == side || !continues(cage, windings, side, other)) continue;
            tess_set_join(charts->chart, i, other / 3);
            if (topology->ring[side] != other || topology->ring[other] != side) continue;
            charts->outline[i] &= (uint8_t) ~(1U << side % 3);
            charts->outline[other / 3] &= (uint8_t) ~(1U << other % 3);
        }
    }
    /* A parent is lower than its child, so it already holds its chart's number. */
    uint32_t count = 0;
    for (uint32_t i = 0; i < topology->triangle_count; i++)
        charts->chart[i] = charts->chart[i] == i ? count++ : charts->chart[charts->chart[i]];
}

bool tess_charts_find(tess_charts *charts, tess_pool *pool, const tess_atlas *atlas) {
    size_t count = atlas->cage->topology.triangle_count;
    tess_material *materials =
        tess_pool_copy(pool, atlas->materials, atlas->material_count, sizeof *materials);
    uint32_t *grouped = TESS_NEW(pool, uint32_t, count);
    int8_t *windings = TESS_ZEROED(pool, int8_t, count);
    *charts = (tess_charts){*atlas, TESS_NEW(pool, uint32_t, count), TESS_NEW(pool, uint8_t, count),
                            TESS_ZEROED(pool, tess_image_use, atlas->image_count)};
    if (pool->failed) return false;
    for (size_t i = 0; i < atlas->material_count; i++)
        materials[i].height.sampler = tess_sampler_spelled_out(materials[i].height.sampler);
    charts->atlas.materials = materials;
    group_by_image(charts, grouped, windings);
    join_charts(charts, windings);
    tess_pool_release(pool, windings);
    return true;
}

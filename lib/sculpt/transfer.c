#include "sculpt/transfer.h"

#include "base/error.h"
#include "base/progress.h"
#include "mesh/tangent.h"
#include "raster/padding.h"
#include "sculpt/attributes.h"

#include <string.h>

enum { PADDING = 16, LARGEST_DEFAULT = 4096, FLAT = 128 };

typedef struct transfer {
    const tess_attributes *sculpt;
    float outward;
    uint8_t *normals, *colors; /* three a texel, or NULL */
} transfer;

/* The inverse of what the shaders do, which is MikkTSpace's: the frame is interpolated, not
 * normalised, and crossed per pixel. */
static v3 in_tangent_space(const tess_texel_visit *texel, v3 wanted) {
    const tess_vertex *const *corners = texel->surface->corners;
    v3 normal = tess_blend3(v3_load(corners[0]->normal), v3_load(corners[1]->normal),
                            v3_load(corners[2]->normal), texel->v, texel->w);
    v3 tangent = tess_blend3(tess_tangent_unpack(corners[0]->tangent),
                             tess_tangent_unpack(corners[1]->tangent),
                             tess_tangent_unpack(corners[2]->tangent), texel->v, texel->w);
    v3 bitangent = v3_scale(v3_cross(normal, tangent), tess_tangent_sign(corners[0]->tangent));
    v3 solved = {v3_dot(wanted, v3_cross(bitangent, normal)),
                 v3_dot(wanted, v3_cross(normal, tangent)),
                 v3_dot(wanted, v3_cross(tangent, bitangent))};
    return v3_unit_or(v3_scale(solved, tess_tangent_sign(corners[0]->tangent)), (v3){0, 0, 1});
}

static void store_attributes(void *context, const tess_texel_visit *texel) {
    const transfer *self = context;
    tess_hit hit = texel->projection.hit;
    if (self->colors && hit.found)
        tess_color_at(self->colors + 3 * texel->at, self->sculpt, hit.point);
    if (!self->normals || !hit.found) return;
    v3 normal = v3_scale(tess_normal_at(self->sculpt, hit.point), self->outward);
    /* A triangle that is wound the other way than its neighbours. */
    if (!texel->projection.missed &&
        self->outward * v3_dot(tess_triangle_normal(&self->sculpt->mesh, hit.point.triangle),
                               texel->projection.direction) <
            0)
        normal = v3_scale(normal, -1);
    float parts[3];
    v3_store(parts, in_tangent_space(texel, normal));
    for (size_t c = 0; c < 3; c++)
        self->normals[3 * texel->at + c] = (uint8_t)tess_clamp(parts[c] * 127.5f + 128, 0, 255);
}

/* Dilates each channel. What lies beyond takes the charts' mean, which is all that the smallest
 * mip levels should see. */
static bool pad(const tess_image *image, tess_pool *pool, const uint8_t *coverage,
                const tess_wrap wrap[2]) {
    size_t area = (size_t)image->width * image->height;
    uint8_t *texels = image->texels, *plane = TESS_NEW(pool, uint8_t, area);
    uint8_t *used = TESS_NEW(pool, uint8_t, area);
    if (!plane || !used) return false;
    for (size_t c = 0; c < 3; c++) {
        uint64_t sum = 0, count = 0;
        for (size_t i = 0; i < area; i++) {
            plane[i] = texels[3 * i + c];
            sum += coverage[i] ? plane[i] : 0;
            count += coverage[i] != 0;
        }
        memcpy(used, coverage, area);
        if (!tess_dilate(&(tess_image){image->width, image->height, 1, TESS_TEXEL_U8, plane}, used,
                         wrap, PADDING))
            return false;
        uint8_t mean = (uint8_t)(count ? (sum + count / 2) / count : FLAT);
        for (size_t i = 0; i < area; i++) texels[3 * i + c] = (uint8_t)(used[i] ? plane[i] : mean);
    }
    return true;
}

/* Grey, or with a `blue` of 255 a flat normal: what stays where no sculpt is within reach. */
static tess_image blank_image(tess_pool *pool, uint32_t size, uint8_t blue) {
    tess_image image = tess_image_new(pool, size, size, 3, TESS_TEXEL_U8);
    for (size_t i = 0; image.texels && i < 3 * (size_t)size * size; i++)
        ((uint8_t *)image.texels)[i] = (uint8_t)(i % 3 == 2 ? blue : FLAT);
    return image;
}

static bool bake_map(tess_baker *baker, const tess_attributes *sculpt, size_t map, uint32_t size,
                     bool colors) {
    tess_sculpt_maps *maps = &baker->layout.maps[map];
    tess_pool *kept = tess_owner_pool(baker->layout.bake), scratch = {0};
    tess_progress_stage(colors ? "baking colours" : "baking normals");
    if (baker->options->normal_map) maps->normal = blank_image(kept, size, UINT8_MAX);
    if (colors) maps->color = blank_image(kept, size, FLAT);
    transfer self = {sculpt, baker->projector.outward, maps->normal.texels, maps->color.texels};
    tess_texel_walk walk = {map, size, store_attributes, .context = &self};
    bool done =
        !kept->failed && tess_walk_texels(&walk, &scratch, baker) &&
        (!self.normals || pad(&maps->normal, &scratch, walk.coverage, maps->sampler.wrap)) &&
        (!self.colors || pad(&maps->color, &scratch, walk.coverage, maps->sampler.wrap));
    tess_pool_free(&scratch);
    return done;
}

static bool lacks_color_map(const tess_bake_layout *layout, size_t material) {
    return !tess_slot_texture(&layout->materials[material], TESS_MAP_COLOR).image;
}

/* Whatever else colours the cage would tint the baked colours, or count them twice: a decimated
 * cage often keeps the sculpt's vertex colours. */
static bool bind_maps(tess_bake_layout *layout) {
    tess_sculpt_bake *bake = layout->bake;
    size_t colored = 0;
    for (size_t i = 0; i < bake->source.material_count; i++) {
        const tess_sculpt_maps *maps = &layout->maps[bake->material_maps[i]];
        if (maps->normal.texels) tess_replace_map(layout, i, TESS_MAP_NORMAL, &maps->normal);
        if (!maps->color.texels || !lacks_color_map(layout, i)) continue;
        tess_replace_map(layout, i, TESS_MAP_COLOR, &maps->color);
        float *base = layout->materials[i].base_color;
        if (base[3] != 0) base[0] = base[1] = base[2] = 1;
        colored++;
    }
    const tess_source_extension *given = bake->source.extension;
    if (colored < bake->source.material_count || !given || !given->colors) return true;
    tess_source_extension *own = tess_pool_copy(tess_owner_pool(bake), given, 1, sizeof *given);
    if (own) own->colors = NULL;
    bake->source.extension = own;
    return own != NULL;
}

/* A tolerance is of the shape, and does not shrink these maps. */
static uint32_t size_of(const tess_baker *baker, size_t map, double cage_area, uint32_t least) {
    if (baker->options->map_size) return baker->options->map_size;
    uint32_t size = tess_size_for_detail(baker, map, cage_area);
    least = TESS_MAX(least, baker->layout.maps[map].height.width);
    while (size < least && size < LARGEST_DEFAULT) size *= 2;
    return size;
}

bool tess_transfer_attributes(tess_baker *baker, tess_error *error) {
    tess_bake_layout *layout = &baker->layout;
    const tess_sculpt_bake *bake = layout->bake;
    uint32_t painted_size = 0;
    if (!tess_check_color_maps(&painted_size, baker->sculpt, error))
        return tess_fail_in(error, "the sculpt");
    bool colors = !baker->options->no_colors && tess_has_colors(baker->sculpt);
    bool normals = baker->options->normal_map;
    tess_pool pool = {0};
    tess_attributes sculpt;
    bool *colored = TESS_ZEROED(&pool, bool, bake->map_count);
    bool done = colored && tess_attributes_init(&sculpt, &pool, baker->sculpt, normals);
    for (size_t i = 0; done && colors && i < bake->source.material_count; i++)
        colored[bake->material_maps[i]] |= lacks_color_map(layout, i);
    double area = tess_triangles_area(&layout->faces);
    for (size_t i = 0; done && i < bake->map_count; i++)
        if (normals || colored[i])
            done = bake_map(baker, &sculpt, i,
                            size_of(baker, i, area, colored[i] ? painted_size : 0), colored[i]);
    tess_pool_free(&pool);
    return (done && bind_maps(layout)) || tess_fail_memory(error);
}

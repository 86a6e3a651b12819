#include "sculpt/layout.h"

#include "base/asset.h"
#include "base/error.h"
#include "base/reserved.h"
#include "base/texels.h"
#include "mesh/geometry.h"
#include "mesh/overlap.h"
#include "sculpt/tiles.h"

#include <string.h>

/* Automatic unwrapping leaves a few folded slivers, which spoil nothing but themselves. */
#define TOLERATED_OVERLAP 0.02f /* of the used UV area */
#define TOLERATED_UNMAPPED 0.01 /* of the surface */

void tess_replace_map(tess_bake_layout *layout, size_t material, tess_map_role role,
                      const tess_image *image) {
    tess_source_material *own = &layout->materials[material];
    tess_texture *slot = role == TESS_MAP_HEIGHT  ? &own->height
                         : role == TESS_MAP_COLOR ? &own->color
                                                  : &own->normal;
    *slot = (tess_texture){image, layout->maps[layout->bake->material_maps[material]].sampler};
    tess_source_material_extension *extension = &layout->extensions[material];
    tess_role_texture *maps = (tess_role_texture *)extension->maps; /* a copy of the cage's */
    for (size_t i = 0; i < extension->map_count; i++)
        if (maps[i].role == role) maps[i].texture.image = NULL;
}

static bool check_materials(const tess_source *cage, tess_error *error) {
    if (cage->material_count && !cage->materials)
        return tess_fail(error, TESS_ERROR_INPUT, "the materials are missing");
    for (size_t i = 0; i < cage->material_count; i++) {
        const tess_source_material *material = &cage->materials[i];
        if (!TESS_CHECK_EXTENDED(material, tess_source_material, error)) return false;
        if (material->extension && material->extension->map_count && !material->extension->maps)
            return tess_fail(error, TESS_ERROR_INPUT, "a material's list of maps is missing");
    }
    return true;
}

static bool extend_materials(tess_bake_layout *layout) {
    tess_pool *pool = tess_owner_pool(layout->bake);
    size_t count = layout->bake->source.material_count;
    layout->extensions = TESS_ZEROED(pool, tess_source_material_extension, count);
    for (size_t i = 0; layout->extensions && i < count; i++) {
        tess_source_material *material = &layout->materials[i];
        tess_source_material_extension *own = &layout->extensions[i];
        if (material->extension) *own = *material->extension;
        if (own->map_count)
            own->maps = tess_pool_copy(pool, own->maps, own->map_count, sizeof *own->maps);
        if (own->baked_against == TESS_BASE_AUTO) own->baked_against = layout->bake->base;
        own->own_normals = true;
        material->extension = own;
        material->scale = material->midlevel = 0;
    }
    return !pool->failed;
}

/* Gives each tile one map, or with `apart` each material, and binds a height of 0 there. */
static void assign_maps(tess_bake_layout *layout, const tess_tiled_materials *split,
                        const tess_source *cage, bool apart) {
    static const uint16_t zero = 0;
    tess_sculpt_bake *bake = layout->bake;
    uint32_t *material_maps = (uint32_t *)bake->material_maps;
    bake->map_count = 0;
    for (size_t i = 0; i < split->count; i++) {
        size_t map = apart ? i : 0;
        while (map < bake->map_count && layout->maps[map].tile != split->tiles[i]) map++;
        const char *name = apart ? cage->materials[split->origins[i]].name : NULL;
        if (map == bake->map_count)
            layout->maps[bake->map_count++] =
                (tess_sculpt_maps){apart && !name ? "" : name, split->tiles[i], split->samplers[i],
                                   .height = {1, 1, 1, TESS_TEXEL_U16, (void *)&zero}};
        material_maps[i] = (uint32_t)map;
        tess_replace_map(layout, i, TESS_MAP_HEIGHT, &layout->maps[map].height);
    }
}

/* Colour and normal maps take no part in the base, and would only be copied. */
static bool cook_base(tess_bake_layout *layout, tess_pool *scratch, const tess_cook_options *cook,
                      tess_error *error) {
    tess_source source = layout->bake->source;
    tess_source_material *materials =
        tess_pool_copy(scratch, source.materials, source.material_count, sizeof *materials);
    if (!materials) return tess_fail_memory(error);
    for (size_t i = 0; i < source.material_count; i++)
        materials[i].color.image = materials[i].normal.image = NULL;
    source.materials = materials;
    tess_cook_options options = *cook;
    tess_cook_options_extension extension = {0};
    if (cook->extension) extension = *cook->extension;
    extension.cage_report = NULL;
    extension.seam_report = NULL;
    options.extension = &extension;
    options.report = NULL;
    options.seams = TESS_SEAMS_NONE;
    layout->base = tess_cook(&source, &options, error);
    return layout->base != NULL;
}

static bool refuse_overlap(const tess_bake_layout *layout, const bool *overlaps,
                           tess_error *error) {
    const tess_asset *base = layout->base;
    size_t count = 0, first = 0;
    for (size_t i = base->patch_count; i-- > 0;)
        if (overlaps[i]) count++, first = i;
    const float *at = base->vertices[tess_asset_index(base, first, 0)].position;
    return tess_fail(error, TESS_ERROR_INPUT,
                     "its UVs overlap: %zu triangles share %.2g%% of the used area, as at (%g, %g, "
                     "%g) in material '%s'. A texel holds one height, so unwrap it without "
                     "overlaps, or move mirrored and stacked charts to a UDIM tile of their own",
                     count, 100 * (double)layout->bake->overlap_share, (double)at[0], (double)at[1],
                     (double)at[2], base->materials[base->patches[first].material].name);
}

/* Materials that overlap one another are texture sets, each with the whole square to itself. */
static bool separate_overlaps(tess_bake_layout *layout, tess_pool *scratch,
                              const tess_tiled_materials *split, const tess_source *cage,
                              tess_error *error) {
    tess_sculpt_bake *bake = layout->bake;
    tess_cage cooked;
    if (!tess_cage_of_asset(&cooked, scratch, layout->base, error)) return false;
    bool *overlaps = NULL;
    float shared = 0;
    for (int apart = 0; apart < 1 + (shared > 0 && bake->map_count < split->count); apart++) {
        assign_maps(layout, split, cage, apart);
        overlaps = TESS_ZEROED(scratch, bool, layout->base->patch_count);
        if (!overlaps ||
            !tess_find_overlaps(overlaps, &bake->overlap_share, &cooked, &bake->source))
            return tess_fail_memory(error);
        if (!apart) shared = bake->overlap_share;
        else if (bake->overlap_share == shared) assign_maps(layout, split, cage, false);
    }
    return bake->overlap_share <= TOLERATED_OVERLAP || refuse_overlap(layout, overlaps, error);
}

static bool group_faces(tess_bake_layout *layout) {
    const tess_asset *base = layout->base;
    const tess_sculpt_bake *bake = layout->bake;
    tess_pool *pool = tess_owner_pool(layout->base);
    float *positions = TESS_NEW(pool, float, 3 * (size_t)base->vertex_count);
    uint32_t *indices = TESS_NEW(pool, uint32_t, 3 * (size_t)base->patch_count);
    layout->patches = TESS_NEW(pool, uint32_t, base->patch_count);
    size_t *starts = layout->starts = TESS_ZEROED(pool, size_t, bake->map_count + 2);
    if (pool->failed) return false;
    for (size_t i = 0; i < base->vertex_count; i++)
        memcpy(positions + 3 * i, base->vertices[i].position, sizeof(float[3]));
    for (size_t i = 0; i < base->patch_count; i++)
        starts[bake->material_maps[base->patches[i].material] + 2]++;
    for (size_t i = 2; i < bake->map_count + 2; i++) starts[i] += starts[i - 1];
    for (uint32_t patch = 0; patch < base->patch_count; patch++) {
        size_t face = starts[bake->material_maps[base->patches[patch].material] + 1]++;
        layout->patches[face] = patch;
        for (uint32_t k = 0; k < 3; k++) indices[3 * face + k] = tess_asset_index(base, patch, k);
    }
    layout->faces = (tess_triangles){positions, indices, base->patch_count};
    return true;
}

double tess_face_uv_area(const tess_bake_layout *layout, size_t map, size_t face) {
    float uvs[3][2];
    for (size_t k = 0; k < 3; k++)
        tess_sampler_apply(uvs[k], &layout->maps[map].sampler,
                           layout->base->vertices[layout->faces.indices[3 * face + k]].uv);
    return fabs(tess_uv_area(uvs[0], uvs[1], uvs[2])) / 2;
}

static bool refuse_missing_uvs(const char *what, tess_error *error) {
    return tess_fail(error, TESS_ERROR_INPUT,
                     "%s no UVs, so there is nowhere to bake to; unwrap the cage and export it "
                     "with its UVs",
                     what);
}

static bool check_mapped(const tess_bake_layout *layout, tess_error *error) {
    double unmapped = 0;
    const char *material = "";
    for (size_t map = 0; map < layout->bake->map_count; map++)
        for (size_t face = layout->starts[map]; face < layout->starts[map + 1]; face++) {
            if (tess_face_uv_area(layout, map, face) > 0) continue;
            unmapped += tess_triangle_area(&layout->faces, face);
            material =
                layout->materials[layout->base->patches[layout->patches[face]].material].name;
        }
    double share = unmapped / tess_triangles_area(&layout->faces);
    if (share <= TOLERATED_UNMAPPED) return true;
    tess_error what;
    tess_error_set(&what, TESS_OK, "%.2g%% of its surface, as in material '%s', has", 100 * share,
                   material);
    return refuse_missing_uvs(share > 1 - TOLERATED_UNMAPPED ? "it has" : what.text, error);
}

bool tess_lay_out_maps(tess_bake_layout *layout, const tess_source *cage,
                       const tess_cook_options *cook, tess_error *error) {
    tess_sculpt_bake *bake = layout->bake;
    tess_pool *pool = tess_owner_pool(bake);
    tess_triangles checked;
    tess_tiled_materials split;
    if (!tess_triangles_of_source(&checked, cage, error) || !check_materials(cage, error))
        return false;
    if (!cage->uvs) return refuse_missing_uvs("it has", error);
    if (!tess_split_by_tile(&split, pool, cage, error)) return false;
    bake->source = *cage;
    bake->source.material_count = split.count;
    bake->source.materials = layout->materials = split.materials;
    bake->source.triangle_materials = split.triangle_materials;
    bake->cage_materials = split.origins;
    bake->material_maps = TESS_NEW(pool, uint32_t, split.count);
    bake->maps = layout->maps = TESS_ZEROED(pool, tess_sculpt_maps, split.count);
    if (!extend_materials(layout)) return tess_fail_memory(error);
    assign_maps(layout, &split, cage, false);

    tess_pool scratch = {0};
    bool done = cook_base(layout, &scratch, cook, error) &&
                separate_overlaps(layout, &scratch, &split, cage, error) &&
                (group_faces(layout) || tess_fail_memory(error)) && check_mapped(layout, error);
    tess_pool_free(&scratch);
    return done;
}

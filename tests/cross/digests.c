/* Prints a checksum of everything that the core makes of the given blobs: each is stored again,
 * tessellated, and cooked anew in several ways. Every platform must print the same lines. The
 * inputs come from files, since the tests' generators call libm, whose last bits differ.
 *
 *     digests BLOB...
 */
#include <stdio.h>
#include <stdlib.h>
#include <tesskit/blob.h>
#include <tesskit/cook.h>
#include <tesskit/surface.h>
#include <tesskit/terrain.h>
#include <zlib.h>

static tess_error error;

static void *need(void *result) {
    if (result) return result;
    fprintf(stderr, "%s\n", error.text);
    exit(1);
}

static void print_digest(const char *what, const void *bytes, size_t size) {
    printf("%s: %lu bytes, %08lx\n", what, (unsigned long)size, crc32_z(0, bytes, size));
}

/* Stored, because zlib and libdeflate compress the same bytes differently. */
static void print_asset(const char *what, tess_asset *asset) {
    tess_blob *blob =
        need(tess_blob_encode(need(asset), &(tess_blob_options){.store = true}, &error));
    print_digest(what, blob->bytes, blob->size);
    tess_blob_free(blob);
}

static void print_and_free(const char *what, tess_asset *asset) {
    print_asset(what, asset);
    tess_asset_free(asset);
}

static void print_bake(const char *what, const tess_asset *asset, tess_bake_desc desc) {
    tess_mesh *mesh = need(tess_bake(asset, &desc, &error));
    print_digest(what, mesh->vertices, mesh->vertex_count * sizeof *mesh->vertices);
    tess_mesh_free(mesh);
}

static void cook_in_each_way(tess_source *source) {
    static const char *const seams[] = {"solve", "average", "nearest", "none"};
    static const char *const bases[] = {"auto", "curved", "facets", "catmull-clark"};
    for (int i = 0; i < 4; i++) {
        const tess_cook_options options = {
            .layout = (tess_layout)i,
            .seams = (tess_seam_method)i,
            .threads = (uint32_t)i + 1,
            .extension = &(tess_cook_options_extension){.baked_against = (tess_base_surface)i}};
        char what[64];
        snprintf(what, sizeof what, "cooked by %s, %s", seams[i], bases[i]);
        print_and_free(what, tess_cook(source, &options, &error));
    }
    source->normals = NULL;
    print_and_free("cooked without normals",
                   tess_cook(source, &(tess_cook_options){.crease_angle = 35}, &error));
}

static void cook_mesh(const tess_asset *asset) {
    size_t count = asset->vertex_count, slots = tess_patch_size(asset->layout);
    float *positions = need(calloc(8 * count, sizeof *positions));
    float *normals = positions + 3 * count, *uvs = normals + 3 * count;
    uint32_t *indices = need(calloc(3 * (size_t)asset->patch_count, sizeof *indices));
    for (size_t i = 0; i < 3 * count; i++) {
        positions[i] = asset->vertices[i / 3].position[i % 3];
        normals[i] = asset->vertices[i / 3].normal[i % 3];
        if (i < 2 * count) uvs[i] = asset->vertices[i / 2].uv[i % 2];
    }
    for (size_t i = 0; i < 3 * (size_t)asset->patch_count; i++) {
        size_t at = i / 3 * slots + i % 3;
        indices[i] = asset->index_size == 2 ? ((const uint16_t *)asset->indices)[at]
                                            : ((const uint32_t *)asset->indices)[at];
    }
    const tess_material *given = asset->materials;
    const tess_image *height = asset->maps[given->height.map].levels;
    /* Float colours pass through the sRGB curve. */
    float ramp[256];
    for (int i = 0; i < 256; i++) ramp[i] = (float)(i * i) / 65025;
    const tess_source_material material = {
        .height.image = height->width > 256 ? height + 3 : height,
        .color.image = &(tess_image){16, 16, 1, TESS_TEXEL_F32, ramp},
        .scale = given->scale,
        .midlevel = given->midlevel};
    cook_in_each_way(&(tess_source){.vertex_count = count,
                                    .triangle_count = asset->patch_count,
                                    .material_count = 1,
                                    .positions = positions,
                                    .normals = normals,
                                    .uvs = uvs,
                                    .indices = indices,
                                    .materials = &material,
                                    .skin = asset->skin});
    free(positions);
    free(indices);
}

static void cook_terrain(const tess_terrain *terrain) {
    tess_asset *asset = need(tess_terrain_cook(
        &(tess_terrain_source){.heights = &terrain->heights, .scale = 1.5f}, &error));
    for (int tool = TESS_TERRAIN_DIG; tool <= TESS_TERRAIN_CUT; tool++) {
        const tess_terrain_brush brush = {(tess_terrain_tool)tool, (float)tool, 1, 3, 0.4f, {0}};
        need(tess_terrain_edit(asset, &brush, NULL, &error) ? asset : NULL);
    }
    print_and_free("cooked and edited", asset);
}

int main(int argc, char **argv) {
    for (int i = 1; i < argc; i++) {
        tess_asset *asset = tess_blob_load(argv[i], &error);
        print_asset("loaded", asset);
        float size = asset->bounds[1][0] - asset->bounds[0][0];
        print_bake("at level 3.5", asset,
                   (tess_bake_desc){.level = 3.5f, .spacing = TESS_SPACING_FRACTIONAL_ODD});
        print_bake("to a tolerance", asset, (tess_bake_desc){.tolerance = size / 100});
        if (asset->terrain) cook_terrain(asset->terrain);
        else cook_mesh(asset);
        tess_asset_free(asset);
    }
    return argc < 2;
}

/* Vertices, indices, patches and details.
 *
 * The loops over these large arrays gather their verdict without branches, so that they vectorise:
 * they are most of the cost of opening a stored blob. */
#include "base/asset.h"
#include "formats/blob/records.h"
#include "formats/blob/section.h"

#include <string.h>

#define UNIT_SLACK 0.01f /* on a squared length */

enum {
    EDGE_SWITCHES = TESS_EDGE_REVERSED | TESS_EDGE_FOLLOWS | TESS_EDGE_HARD | TESS_EDGE_SEAM |
                    TESS_EDGE_BORDER | TESS_EDGE_PINNED | TESS_EDGE_INTERSECTION
};

enum { VERTICES, INDICES, PATCHES, DETAILS, INTERSECTIONS, COMPACT_VERTICES, COMPACT_INDICES };

static const tess_chunk_kind kinds[] = {
    [VERTICES] = {"VERT", TESS_CHUNK_REQUIRED, TESS_ENCODING_ZLIB_PLANES},
    [INDICES] = {"INDX", TESS_CHUNK_REQUIRED, TESS_ENCODING_ZLIB_PLANES},
    [PATCHES] = {"PTCH", TESS_CHUNK_REQUIRED, TESS_ENCODING_ZLIB_PLANES},
    [DETAILS] = {"DETL", TESS_CHUNK_REQUIRED, TESS_ENCODING_ZLIB},
    [INTERSECTIONS] = {"XSEC", TESS_CHUNK_OPTIONAL, TESS_ENCODING_ZLIB},
    [COMPACT_VERTICES] = {"VERC", TESS_CHUNK_REQUIRED, TESS_ENCODING_ZLIB_PLANES},
    [COMPACT_INDICES] = {"INDC", TESS_CHUNK_REQUIRED, TESS_ENCODING_ZLIB_PLANES},
};

static bool is_unit(const float vector[3]) {
    return fabsf(v3_dot(v3_load(vector), v3_load(vector)) - 1) <= UNIT_SLACK;
}

static bool check_vertices(const tess_asset *asset, tess_error *error) {
    for (uint32_t i = 0; i < asset->vertex_count; i++) {
        const tess_vertex *vertex = &asset->vertices[i];
        if (!v3_finite(v3_load(vertex->position)) || !isfinite(vertex->uv[0]) ||
            !isfinite(vertex->uv[1]))
            return tess_fail_rule(error, "the position or UV of vertex %u is not finite", i);
        if (!is_unit(vertex->normal) || !is_unit(vertex->direction))
            return tess_fail_rule(error, "the normal or direction of vertex %u is no unit vector",
                                  i);
    }
    return true;
}

static bool check_indices(const tess_asset *asset, tess_error *error) {
    size_t count = (size_t)asset->patch_count * tess_layout_slots(asset->layout).size;
    uint32_t limit = asset->vertex_count, bad = 0;
    const uint16_t *narrow = asset->indices;
    const uint32_t *wide = asset->indices;
    if (asset->index_size == 2)
        for (size_t i = 0; i < count; i++) bad |= narrow[i] >= limit;
    else
        for (size_t i = 0; i < count; i++) bad |= wide[i] >= limit;
    return !bad || tess_fail_rule(error, "an index lies beyond the %u vertices", limit);
}

static bool check_patches_of(const tess_asset *asset, uint32_t material, tess_error *error) {
    const tess_patch *patches = asset->patches + asset->materials[material].first_patch;
    uint32_t count = asset->materials[material].patch_count, limit = asset->material_count;
    int bad = 0;
    for (const tess_patch *patch = patches; patch < patches + count; patch++) {
        bad |= patch->material != material;
        for (size_t e = 0; e < 3; e++) {
            /* TESS_NO_MATERIAL wraps round to 0. */
            bad |= (uint16_t)(patch->edge_material[e] + 1) > limit;
            bad |= (uint16_t)(patch->corner_material[e] + 1) > limit;
            /* Unknown high bits make the curve too large as well. */
            bad |= (patch->edge_flags[e] & ~EDGE_SWITCHES) > TESS_CURVE_FLAT_OTHER;
            bad |= (patch->edge_flags[e] & (TESS_EDGE_INTERSECTION | TESS_EDGE_HARD)) ==
                   TESS_EDGE_INTERSECTION;
        }
    }
    return !bad || tess_fail_rule(error, "a patch of material %u has a wrong material or edge flag",
                                  material);
}

/* Compares each byte with the one before it, two details at a time. The masks leave out the
 * pairs that are not both errors. */
static bool check_details(const tess_asset *asset, tess_error *error) {
    enum { PAIR = 2 * sizeof(tess_detail) };
    static const uint8_t is_density[PAIR] = {1, [sizeof(tess_detail)] = 1};
    static const uint8_t falls_to_next[PAIR] = {0, 1, 1, 1, 1, 1, 1, 0, 0, 1, 1, 1, 1, 1, 1, 0};
    const uint8_t *bytes = (const uint8_t *)asset->details;
    size_t size = (size_t)asset->patch_count * TESS_DETAILS_PER_PATCH * sizeof(tess_detail);
    uint8_t bad[PAIR] = {0}, last[PAIR + 1] = {0}, any = 0;
    if (size) memcpy(last, bytes + size - PAIR, PAIR);
    for (size_t at = 0; at < size; at += PAIR) {
        const uint8_t *run = at + PAIR < size ? bytes + at : last;
        for (size_t i = 0; i < PAIR; i++)
            bad[i] |= (uint8_t)((is_density[i] & (run[i] == 0)) |
                                (falls_to_next[i] & (run[i + 1] > run[i])));
    }
    for (size_t i = 0; i < PAIR; i++) any |= bad[i];
    return !any || tess_fail_rule(error, "a density is 0, or an error rises with the factor");
}

static bool check_patches(const tess_asset *asset, tess_error *error) {
    for (uint32_t i = 0; i < asset->material_count; i++)
        if (asset->materials[i].patch_count && !check_patches_of(asset, i, error)) return false;
    return check_vertices(asset, error) && check_indices(asset, error) &&
           check_details(asset, error);
}

static void xor_bytes(uint8_t *restrict bytes, const uint8_t *restrict with, size_t size) {
    for (size_t i = 0; i < size; i++) bytes[i] ^= with[i];
}

/* Away from hard edges a direction is the normal, and becomes zeros. This is its own inverse. */
static void xor_directions(void *vertices, const tess_asset *asset) {
    tess_vertex *vertex = vertices;
    for (uint32_t i = 0; i < asset->vertex_count; i++, vertex++)
        xor_bytes((uint8_t *)vertex->direction, (const uint8_t *)vertex->normal,
                  sizeof vertex->normal);
}

/* Away from seams each further index is that of the patch's own corner there. Likewise. */
static void xor_indices(void *indices, const tess_asset *asset) {
    tess_slots slots = tess_layout_slots(asset->layout);
    size_t size = asset->index_size,
           pairs_end = slots.dominant_corners ? slots.dominant_corners : slots.size;
    uint8_t *patch = indices;
    for (uint32_t i = 0; i < asset->patch_count; i++, patch += slots.size * size)
        for (size_t slot = 3; slot < slots.size; slot++) {
            size_t corner = slot < pairs_end ? (slot - 2) / 2 % 3 : slot - pairs_end;
            xor_bytes(patch + slot * size, patch + corner * size, size);
        }
}

typedef void xor_fn(void *records, const tess_asset *asset);

/* An array that has a plain kind of chunk and a compact one. */
typedef struct twofold_array {
    const tess_chunk_kind *plain, *compact;
    xor_fn *transform;
    size_t count, record_size;
} twofold_array;

static twofold_array vertex_array(const tess_asset *asset) {
    return (twofold_array){&kinds[VERTICES], &kinds[COMPACT_VERTICES], xor_directions,
                           asset->vertex_count, sizeof(tess_vertex)};
}

static twofold_array index_array(const tess_asset *asset) {
    return (twofold_array){&kinds[INDICES], &kinds[COMPACT_INDICES], xor_indices,
                           asset->patch_count,
                           (size_t)tess_layout_slots(asset->layout).size * asset->index_size};
}

static void write_array(tess_blob_writer *out, twofold_array array, const void *records,
                        const tess_asset *asset) {
    void *copy = out->compact && array.count
                     ? tess_pool_copy(&out->builder.pool, records, array.count, array.record_size)
                     : NULL;
    if (copy) array.transform(copy, asset);
    tess_blob_add(out, copy ? array.compact : array.plain, copy ? copy : records, array.count,
                  array.record_size);
}

static const void *read_array(twofold_array array, const tess_asset *asset, tess_blob_reader *in) {
    bool compact = tess_blob_peek(in, array.compact) != NULL;
    const void *records =
        tess_blob_take(in, compact ? array.compact : array.plain, array.count, array.record_size);
    if (records && compact) array.transform((void *)records, asset);
    return records;
}

/* The first reader refuses TESS_EDGE_INTERSECTION, so that flag goes into a chunk that it skips. */
static void write_patch_records(tess_blob_writer *out, const tess_patch *patches, size_t count) {
    unsigned flags = 0;
    for (size_t i = 0; i < count; i++)
        for (size_t e = 0; e < 3; e++) flags |= patches[i].edge_flags[e];
    if (flags & TESS_EDGE_INTERSECTION) {
        tess_patch *plain = tess_pool_copy(&out->builder.pool, patches, count, sizeof *plain);
        uint8_t *edges = TESS_ZEROED(&out->builder.pool, uint8_t, count);
        for (size_t i = 0; plain && edges && i < count; i++)
            for (size_t e = 0; e < 3; e++) {
                if (plain[i].edge_flags[e] & TESS_EDGE_INTERSECTION) edges[i] |= (uint8_t)(1U << e);
                plain[i].edge_flags[e] &= (uint16_t)~TESS_EDGE_INTERSECTION;
            }
        tess_blob_add(out, &kinds[INTERSECTIONS], edges, count, 1);
        patches = plain;
    }
    tess_blob_add(out, &kinds[PATCHES], patches, count, sizeof *patches);
}

static void write_patches(tess_blob_writer *out, const tess_asset *asset) {
    size_t count = asset->patch_count;
    write_array(out, vertex_array(asset), asset->vertices, asset);
    write_array(out, index_array(asset), asset->indices, asset);
    write_patch_records(out, asset->patches, count);
    tess_blob_add(out, &kinds[DETAILS], asset->details, count * TESS_DETAILS_PER_PATCH,
                  sizeof(tess_detail));
}

static bool read_intersections(tess_patch *patches, size_t count, tess_blob_reader *in) {
    if (!tess_blob_peek(in, &kinds[INTERSECTIONS])) return true;
    const uint8_t *edges = tess_blob_take(in, &kinds[INTERSECTIONS], count, 1);
    for (size_t i = 0; edges && i < count; i++)
        for (size_t e = 0; e < 3; e++)
            if (edges[i] >> e & 1) patches[i].edge_flags[e] |= TESS_EDGE_INTERSECTION;
    return edges != NULL;
}

static bool read_patches(tess_asset *asset, tess_blob_reader *in) {
    size_t count = asset->patch_count;
    asset->vertices = read_array(vertex_array(asset), asset, in);
    if (asset->vertices) asset->indices = read_array(index_array(asset), asset, in);
    if (!asset->vertices || !asset->indices) return false;
    asset->patches = tess_blob_take(in, &kinds[PATCHES], count, sizeof(tess_patch));
    if (!asset->patches) return false;
    asset->details =
        tess_blob_take(in, &kinds[DETAILS], count * TESS_DETAILS_PER_PATCH, sizeof(tess_detail));
    return asset->details && read_intersections((tess_patch *)asset->patches, count, in);
}

const tess_blob_section tess_patches_section = {kinds, TESS_COUNT(kinds), check_patches,
                                                write_patches, read_patches};

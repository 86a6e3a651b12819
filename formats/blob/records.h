/* The records of tesskit-blob(5) that are not public structs already. They never change within a
 * format version: new fields go into a new kind of chunk. */
#ifndef TESS_FORMATS_BLOB_RECORDS_H
#define TESS_FORMATS_BLOB_RECORDS_H

#include <assert.h>
#include <tesskit/asset.h>

enum { TESS_DETAILS_PER_PATCH = 4, TESS_MATRIX_FLOATS = 12 };

enum { TESS_MAX_MAPS = 3 * TESS_MAX_MATERIALS };

typedef struct tess_info_record {
    uint32_t layout, index_size;
    uint32_t vertex_count, patch_count, material_count, map_count;
    uint32_t name_bytes;
    float curvature, error_unit, bounds[2][3];
    uint32_t reserved;
} tess_info_record;

typedef struct tess_material_record {
    uint32_t name; /* an offset into the names */
    uint32_t first_patch, patch_count;
    float base_color[4];
    float scale, midlevel, reach, texel_size;
    tess_binding height, color, normal;
} tess_material_record;

typedef struct tess_binding_record {
    uint32_t material, role, channel;
    tess_binding binding;
} tess_binding_record;

typedef struct tess_pbr_record {
    float roughness, metalness, emission[3], occlusion_strength, normal_strength;
    uint32_t alpha_mode;
    float alpha_cutoff;
    uint32_t double_sided;
} tess_pbr_record;

typedef struct tess_base_record {
    uint32_t baked_against, own_normals;
} tess_base_record;

typedef struct tess_chain_record {
    uint32_t map, format, level_count;
} tess_chain_record;

typedef struct tess_map_record {
    uint32_t width, height, channels, type, level_count;
} tess_map_record;

typedef struct tess_skin_record {
    uint32_t joint_count, clip_count;
} tess_skin_record;

typedef struct tess_clip_record {
    uint32_t name, frame_count;
    float duration;
} tess_clip_record;

static_assert(sizeof(tess_info_record) == 64 && sizeof(tess_binding) == 36 &&
                  sizeof(tess_material_record) == 152 && sizeof(tess_vertex) == 48 &&
                  sizeof(tess_patch) == 20 && sizeof(tess_detail) == 8 &&
                  sizeof(tess_influence) == 16 && sizeof(tess_binding_record) == 48 &&
                  sizeof(tess_pbr_record) == 40 && sizeof(tess_units) == 8,
              "records are written as they lie in memory, and have no padding");

#endif

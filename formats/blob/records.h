/* The kinds of chunk and their records, as tesskit-blob(5) lists them.
 *
 * A new kind takes a row here, an add() in encode.c, a take() in decode.c and its rules in
 * check.c. Records never change within a format version: new fields go into a new kind. */
#ifndef TESS_FORMATS_BLOB_RECORDS_H
#define TESS_FORMATS_BLOB_RECORDS_H

#include "formats/blob/container.h"

typedef enum tess_chunk_kind {
    TESS_CHUNK_INFO,
    TESS_CHUNK_NAMES,
    TESS_CHUNK_MATERIALS,
    TESS_CHUNK_MAPS,
    TESS_CHUNK_VERTICES,
    TESS_CHUNK_INDICES,
    TESS_CHUNK_PATCHES,
    TESS_CHUNK_DETAILS,
    TESS_CHUNK_TEXELS,
    TESS_CHUNK_SKIN,
    TESS_CHUNK_INFLUENCES,
    TESS_CHUNK_CLIPS,
    TESS_CHUNK_POSES,
    TESS_CHUNK_TERRAIN,
    TESS_CHUNK_HEIGHTS,
    TESS_CHUNK_LAYERS,
    TESS_CHUNK_KINDS
} tess_chunk_kind;

/* The tag, the flags and the encoding that suits the data. */
static inline tess_chunk tess_chunk_of_kind(tess_chunk_kind kind) {
    enum { REQUIRED = TESS_CHUNK_REQUIRED, OPTIONAL = 0 };
    static const struct {
        char tag[TESS_TAG_SIZE + 1];
        uint16_t flags, encoding;
    } kinds[TESS_CHUNK_KINDS] = {
        [TESS_CHUNK_INFO] = {"INFO", REQUIRED, TESS_ENCODING_STORED},
        [TESS_CHUNK_NAMES] = {"NAME", REQUIRED, TESS_ENCODING_ZLIB},
        [TESS_CHUNK_MATERIALS] = {"MATL", REQUIRED, TESS_ENCODING_ZLIB},
        [TESS_CHUNK_MAPS] = {"MAPS", REQUIRED, TESS_ENCODING_ZLIB},
        [TESS_CHUNK_VERTICES] = {"VERT", REQUIRED, TESS_ENCODING_ZLIB_PLANES},
        [TESS_CHUNK_INDICES] = {"INDX", REQUIRED, TESS_ENCODING_ZLIB_PLANES},
        [TESS_CHUNK_PATCHES] = {"PTCH", REQUIRED, TESS_ENCODING_ZLIB_PLANES},
        [TESS_CHUNK_DETAILS] = {"DETL", REQUIRED, TESS_ENCODING_ZLIB},
        [TESS_CHUNK_TEXELS] = {"TEXL", REQUIRED, TESS_ENCODING_ZLIB_PLANES},
        [TESS_CHUNK_SKIN] = {"SKIN", OPTIONAL, TESS_ENCODING_STORED},
        [TESS_CHUNK_INFLUENCES] = {"INFL", OPTIONAL, TESS_ENCODING_ZLIB},
        [TESS_CHUNK_CLIPS] = {"CLIP", OPTIONAL, TESS_ENCODING_ZLIB},
        [TESS_CHUNK_POSES] = {"POSE", OPTIONAL, TESS_ENCODING_ZLIB_PLANES},
        [TESS_CHUNK_TERRAIN] = {"TERR", REQUIRED, TESS_ENCODING_STORED},
        [TESS_CHUNK_HEIGHTS] = {"HGHT", REQUIRED, TESS_ENCODING_ZLIB_PLANES},
        [TESS_CHUNK_LAYERS] = {"LAYR", REQUIRED, TESS_ENCODING_ZLIB_PLANES},
    };
    tess_chunk chunk = {.flags = kinds[kind].flags, .encoding = kinds[kind].encoding};
    for (size_t i = 0; i < TESS_TAG_SIZE; i++) chunk.tag[i] = kinds[kind].tag[i];
    return chunk;
}

enum { TESS_DETAILS_PER_PATCH = 4, TESS_MATRIX_FLOATS = 12, TESS_MAPS_PER_MATERIAL = 3 };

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
                  sizeof(tess_influence) == 16,
              "records are written as they lie in memory, and have no padding");

#endif

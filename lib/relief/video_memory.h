/* What tess_model_create() puts in video memory, worked out without a GPU. */
#ifndef TESS_RELIEF_VIDEO_MEMORY_H
#define TESS_RELIEF_VIDEO_MEMORY_H

#include "relief/derived_map.h"

/* Bytes, before any padding that a driver adds. */
typedef struct tess_video_memory {
    size_t geometry; /* vertices and patches */
    size_t heights;
    size_t derived; /* the slopes or normals that shading reads in place of the heights */
    size_t maps;    /* all others, with their mip levels */
    size_t total;
} tess_video_memory;

/* For a mesh. Fails only for lack of memory. */
bool tess_measure_video_memory(tess_video_memory *memory, const tess_asset *asset);

typedef enum tess_derived_kind {
    TESS_DERIVED_NONE,
    TESS_DERIVED_SLOPES,
    TESS_DERIVED_NORMALS
} tess_derived_kind;

/* The map that a renderer derives for a material. Under a baked normal map nothing but a custom
 * stage asks for the slopes, which then come from the heights. */
tess_derived_kind tess_derived_kind_of(const tess_asset *asset, const tess_material *material);

#endif

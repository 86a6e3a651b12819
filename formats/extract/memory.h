/* The video memory that the renderers give an asset. */
#ifndef TESS_FORMATS_MEMORY_H
#define TESS_FORMATS_MEMORY_H

#include "formats/base/json.h"
#include "relief/video_memory.h"

/* Of a mesh or a terrain. Fails only for lack of memory. */
bool tess_asset_video_memory(tess_video_memory *memory, const tess_asset *asset);

void tess_video_memory_json(cJSON *json, const tess_video_memory *memory);

#endif

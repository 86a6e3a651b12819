#include "formats/extract/memory.h"

#include "base/mips.h"
#include "terrain/apron.h"

enum { NODE_BYTES = 2 * sizeof(float[4]) }; /* a quad's bounds, and its factors */

static size_t bytes_with_mips(tess_format format, const tess_image *image, uint32_t padding) {
    const tess_image base = {.width = image->width + padding, .height = image->height + padding};
    size_t bytes = 0;
    for (uint32_t i = 0; i < tess_full_level_count(&base); i++)
        bytes += tess_level_shape(format, &base, i).size;
    return bytes;
}

bool tess_asset_video_memory(tess_video_memory *memory, const tess_asset *asset) {
    const tess_terrain *terrain = asset->terrain;
    if (!terrain) return tess_measure_video_memory(memory, asset);
    uint32_t apron = tess_apron_width(terrain);
    *memory = (tess_video_memory){
        .geometry = tess_node_count(terrain) * NODE_BYTES,
        .heights = bytes_with_mips(TESS_FORMAT_R32F, &terrain->heights, apron ? 2 * apron - 1 : 0),
        .maps = bytes_with_mips(TESS_FORMAT_RGBA8, &terrain->layers, 0)};
    memory->total = memory->geometry + memory->heights + memory->maps;
    return true;
}

void tess_video_memory_json(cJSON *json, const tess_video_memory *memory) {
    tess_json_count(json, "total", memory->total);
    tess_json_count(json, "geometry", memory->geometry);
    tess_json_count(json, "heights", memory->heights);
    tess_json_count(json, "shading", memory->derived);
    tess_json_count(json, "maps", memory->maps);
}

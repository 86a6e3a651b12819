#include "formats/import/vertex_colors.h"

#include "base/vec.h"

enum { LEVELS = 256 };

/* In double precision, so that the last bit of pow() does not reach the result. */
static float linear_of(float srgb) {
    double value = srgb;
    return (float)(value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4));
}

/* Most files hold 8-bit colours, which come from a table. */
static void decode_srgb(float *colors, size_t count) {
    float table[LEVELS];
    for (int i = 0; i < LEVELS; i++) table[i] = linear_of((float)i / (LEVELS - 1));
    for (float *color = colors; color < colors + 4 * count; color += 4)
        for (int i = 0; i < 3; i++) {
            float scaled = color[i] * (LEVELS - 1);
            int level = (int)(scaled + 0.5f);
            color[i] = fabsf(scaled - (float)level) < 1e-3f ? table[level] : linear_of(color[i]);
        }
}

static bool extract_mask(tess_reader *reader) {
    tess_scene *scene = &reader->scene;
    tess_channel channel = reader->options->mask_channel;
    scene->mask = TESS_NEW(&reader->pool, float, scene->vertex_count);
    if (!scene->mask) return tess_fail_memory(&reader->error);
    bool displaces = false;
    for (size_t i = 0; i < scene->vertex_count; i++) {
        float *color = scene->colors + 4 * i;
        float luma = TESS_MIN(0.2126f * color[0] + 0.7152f * color[1] + 0.0722f * color[2], 1);
        scene->mask[i] = channel == TESS_CHANNEL_LUMA ? luma : color[channel - TESS_CHANNEL_R];
        displaces |= scene->mask[i] > 0;
        color[3] = 1;
    }
    if (!displaces)
        tess_warn(&reader->notes,
                  "%s: the displacement mask is zero at every vertex; check --displacement-mask",
                  reader->path);
    return true;
}

static bool all_white(const tess_scene *scene) {
    for (size_t i = 0; i < 4 * scene->vertex_count; i++)
        if (scene->colors[i] != 1) return false;
    return true;
}

bool tess_finish_vertex_colors(tess_reader *reader) {
    tess_scene *scene = &reader->scene;
    tess_vertex_colors encoding = reader->options->vertex_colors;
    tess_channel channel = reader->options->mask_channel;
    bool masks = channel != TESS_CHANNEL_AUTO;
    if (!scene->colors)
        return !masks || tess_fail(&reader->error, TESS_ERROR_INPUT,
                                   "it has no vertex colours for --displacement-mask; export it "
                                   "with them");
    for (size_t i = 0; i < 4 * scene->vertex_count; i++)
        scene->colors[i] = tess_clamp(scene->colors[i], 0, 1);
    bool is_srgb = encoding == TESS_VERTEX_COLORS_SRGB ||
                   (encoding != TESS_VERTEX_COLORS_LINEAR && reader->format != TESS_MESH_GLTF);
    if (is_srgb) decode_srgb(scene->colors, scene->vertex_count);
    if (masks && !extract_mask(reader)) return false;

    /* Colours that hold a mask are no paint. */
    bool tints = encoding != TESS_VERTEX_COLORS_NONE && (!masks || channel == TESS_CHANNEL_A) &&
                 !all_white(scene);
    if (masks)
        tess_inform(&reader->notes, "%s: its vertex colours, read as %s, mask the displacement%s",
                    reader->path, is_srgb ? "sRGB" : "linear",
                    tints ? " and tint the surface" : ", and do not tint the surface");
    else if (tints)
        tess_inform(
            &reader->notes,
            "%s: kept its vertex colours, read as %s (--vertex-colors changes or drops them)",
            reader->path, is_srgb ? "sRGB" : "linear");
    if (tints) return true;
    tess_pool_release(&reader->pool, scene->colors);
    scene->colors = NULL;
    return true;
}

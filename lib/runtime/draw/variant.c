#include "runtime/draw/variant.h"

#include "base/vec.h"
#include "runtime/draw/desc.h"

#include <stdio.h>
#include <string.h>

tess_variant tess_variant_of(const tess_stages *stages, const tess_draw_desc *desc,
                             bool capturing) {
    const tess_draw_desc_extension *more = tess_draw_extension(desc);
    tess_program_output output =
        more->pass == TESS_PASS_DEPTH ? TESS_OUTPUT_DEPTH : TESS_OUTPUT_COLOR;
    /* Other shapes are for comparing and debugging, so one program serves them all. */
    bool plain = desc->shape.surface == TESS_SURFACE_PN_AEN && !desc->shape.remedies_off;
    return (tess_variant){.stages = stages,
                          .output = capturing ? TESS_OUTPUT_CAPTURE : output,
                          .spacing = tess_draw_spacing(desc),
                          .lod_mode = plain ? (uint32_t)desc->lod.mode : TESS_ANY,
                          .features = TESS_ANY,
                          .flags = (plain ? TESS_VARIANT_DEFAULT_SHAPE : 0U) |
                                   (more->back_patches ? TESS_VARIANT_BACK_PATCHES : 0U),
                          .clip_plane_count = capturing ? 0 : more->clip_plane_count};
}

bool tess_variants_equal(const tess_variant *a, const tess_variant *b) {
    return a->stages == b->stages && a->output == b->output && a->spacing == b->spacing &&
           a->lod_mode == b->lod_mode && a->features == b->features && a->flags == b->flags &&
           a->clip_plane_count == b->clip_plane_count;
}

static const char *spacing_define(tess_spacing spacing) {
    if (spacing == TESS_SPACING_FRACTIONAL_ODD) return "#define FRACTIONAL_PARITY 1\n";
    return spacing == TESS_SPACING_FRACTIONAL_EVEN ? "#define FRACTIONAL_PARITY 0\n" : "";
}

static void define(tess_defines *defines, const char *name, uint32_t value, const char *suffix) {
    size_t used = strlen(defines->text);
    snprintf(defines->text + used, sizeof defines->text - used, "#define TESS_%s %u%s\n", name,
             (unsigned)value, suffix);
}

tess_defines tess_variant_defines(const tess_variant *variant) {
    static const char *const flags[] = {
        "DEFAULT_SHAPE", "HEIGHT_LAYERS",     "MASK",       "BANDS",    "BACK_PATCHES", "INSTANCES",
        "CLIP_BLENDS",   "NO_GEOMETRY_STAGE", "DEPTH_ONLY", "OCCLUSION"};
    const char *own = variant->stages->defines;
    tess_defines defines;
    snprintf(defines.text, sizeof defines.text, "%s%s", own ? own : "",
             spacing_define(variant->spacing));
    for (size_t i = 0; i < TESS_COUNT(flags); i++)
        if (variant->flags >> i & 1) define(&defines, flags[i], 1, "");
    if (variant->lod_mode != TESS_ANY) define(&defines, "LOD_MODE", variant->lod_mode, "");
    if (variant->features != TESS_ANY) define(&defines, "FEATURES", variant->features, "u");
    if (variant->clip_plane_count) define(&defines, "CLIP_PLANES", variant->clip_plane_count, "");
    return defines;
}

#include "cli/view/style.h"

#include "base/vec.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FIELD(name) offsetof(view_style, name)
#define MODE(name) (1U << TESS_LOD_##name)
#define DEFAULT_LEVEL 16

const char *const view_lod_names[] = {"error",      "uniform", "distance", "screen",
                                      "silhouette", "density", NULL};
const char *const view_relief_names[] = {"displacement", "bump", "parallax", NULL};
const char *const view_mode_names[] = {"shaded",  "clay",    "barycentric", "factor", "density",
                                       "normals", "checker", "distance",    NULL};

static const char *const back_patch_names[] = {"auto", "cull", "draw", NULL};

const cli_option view_style_options[] = {
    {.kind = CLI_GROUP, .offset = FIELD(shape), .group = cli_shape_options},
    {"lod", CLI_CHOICE, FIELD(lod), .choices = view_lod_names, .initial = -1,
     .help = "what sets the factors (default: error, or the mode that the other options speak of)"},
    {"level", CLI_NUMBER, FIELD(level), .argument = "N", .low = 1, .high = TESS_MAX_FACTOR,
     .help = "the highest factor (default: 64 for error and screen, else 16); alone, the factor "
             "everywhere"},
    {"pixel-error", CLI_NUMBER, FIELD(pixel_error), .argument = "PIXELS", .low = 0.01, .high = 1e4,
     .help = "error: how far the picture may be from the true surface (default: 1)"},
    {"edge-pixels", CLI_NUMBER, FIELD(edge_pixels), .argument = "PIXELS", .low = 0.1, .high = 1e4,
     .help = "screen, silhouette: the length that earns one piece of an edge (default: 8; "
             "terrains: 50)"},
    {"near-distance", CLI_NUMBER, FIELD(near_distance), .argument = "D", .high = FLT_MAX,
     .help = "distance: where the factor starts to fall (default: the asset's size)"},
    {"far-distance", CLI_NUMBER, FIELD(far_distance), .argument = "D", .high = FLT_MAX,
     .help = "distance: where it stops falling (default: four times the size)"},
    {"far-level", CLI_NUMBER, FIELD(far_level), .argument = "N", .low = 1, .high = TESS_MAX_FACTOR,
     .help = "distance: the factor from there on (default: half the level)"},
    {"by-density", CLI_FLAG, FIELD(by_density),
     .help = "distance, screen: scale the factors by the stored densities"},
    {"no-cull", CLI_FLAG, FIELD(no_cull),
     .help = "tessellate the patches out of view or facing away too"},
    {"back-patches", CLI_CHOICE, FIELD(back_patches), .choices = back_patch_names,
     .help = "what becomes of the hidden side of closed, opaque surfaces (default: culled in "
             "pictures by the error metric)"},
    {"no-mips", CLI_FLAG, FIELD(no_mips), .help = "displace by the full-size map at any distance"},
    {"relief", CLI_CHOICE, FIELD(relief), .choices = view_relief_names,
     .help = "show heights as geometry (default), by bump mapping or by parallax occlusion "
             "mapping"},
    {"view", CLI_CHOICE, FIELD(mode), .choices = view_mode_names,
     .help = "what colours the surface (default: shaded)"},
    {"wireframe", CLI_FLAG, FIELD(wireframe), .help = "draw the triangles over it"},
    {"edges", CLI_FLAG, FIELD(edges), .help = "draw the seams, hard edges and open borders"},
    {"cracks", CLI_FLAG, FIELD(cracks), .help = "draw the cracks in magenta"},
    {"shadow", CLI_FLAG, FIELD(shadow), .help = "cast a shadow on the ground"},
    {0},
};

/* The options that only some modes read, and the mode that each asks for without --lod. */
static const struct {
    const char *option;
    tess_lod_mode implied;
    unsigned readers;
} mode_options[] = {
    {"pixel-error", TESS_LOD_ERROR, MODE(ERROR)},
    {"edge-pixels", TESS_LOD_SCREEN, MODE(SCREEN) | MODE(SILHOUETTE)},
    {"near-distance", TESS_LOD_DISTANCE, MODE(DISTANCE)},
    {"far-distance", TESS_LOD_DISTANCE, MODE(DISTANCE)},
    {"far-level", TESS_LOD_DISTANCE, MODE(DISTANCE)},
    {"by-density", TESS_LOD_DISTANCE, MODE(DISTANCE) | MODE(SCREEN)},
    {"level", TESS_LOD_UNIFORM, ~0U},
};

cli_table view_style_table(void) {
    cli_table table = {0};
    cli_table_append(&table, view_style_options, 0);
    return table;
}

static bool change_one(view_style *style, const char *name, const char *value, tess_error *error) {
    cli_table table = view_style_table();
    const cli_option *option = cli_table_find(&table, name, strlen(name));
    if (!option)
        return tess_fail(error, TESS_ERROR_INPUT, "'%s' is no option that can differ between sides",
                         name);
    void *field = (char *)style + option->offset;
    bool off = value && strcmp(value, "off") == 0;
    tess_error cause;
    if (off && option->kind == CLI_FLAG) *(bool *)field = false;
    else if (off && option->kind == CLI_NUMBER) *(float *)field = NAN;
    else if (option->kind == CLI_FLAG && value && strcmp(value, "on") != 0)
        return tess_fail(error, TESS_ERROR_INPUT, "%s takes on|off, not '%s'", name, value);
    else if (!cli_option_store(option, style, value, NULL, &cause))
        return tess_fail(error, cause.status, "%s %s", name, cause.text);
    return true;
}

bool view_style_change(view_style *style, const char *changes, tess_error *error) {
    while (*(changes += strspn(changes, ", -"))) {
        char name[128];
        size_t length = strcspn(changes, ", ");
        snprintf(name, sizeof name, "%.*s", (int)length, changes);
        changes += length;
        char *value = strchr(name, '=');
        if (value) *value++ = '\0';
        if (!change_one(style, name, value, error)) return false;
    }
    return true;
}

void view_style_resolve_lod(view_style *style, tess_notes *notes) {
    cli_table table = view_style_table();
    for (size_t i = 0; i < TESS_COUNT(mode_options); i++) {
        const char *name = mode_options[i].option;
        const cli_option *option = cli_table_find(&table, name, strlen(name));
        if (strcmp(view_style_value(style, option).text, "off") == 0) continue;
        if (style->lod < 0) style->lod = (int)mode_options[i].implied;
        if (!(mode_options[i].readers >> style->lod & 1))
            tess_warn(notes, "--%s has no effect with --lod %s", name, view_lod_names[style->lod]);
    }
    if (style->lod < 0) style->lod = TESS_LOD_ERROR;
}

float view_style_level(const view_style *style) {
    if (!isnan(style->level)) return style->level;
    return style->lod == TESS_LOD_ERROR || style->lod == TESS_LOD_SCREEN ? TESS_MAX_FACTOR
                                                                         : DEFAULT_LEVEL;
}

tess_shape view_style_shape(const view_style *style) {
    tess_shape shape = cli_shape(&style->shape);
    shape.undisplaced |= style->relief != VIEW_DISPLACEMENT;
    return shape;
}

/* To the runtime zero means the default, so a zero that was asked for becomes the next float. */
static float or_default(float value) {
    return isnan(value) ? 0 : fmaxf(value, FLT_MIN);
}

tess_lod view_style_lod(const view_style *style) {
    tess_lod lod = {.mode = (tess_lod_mode)style->lod,
                    .spacing = style->shape.spacing,
                    .level = view_style_level(style),
                    .pixel_error = or_default(style->pixel_error),
                    .edge_pixels = or_default(style->edge_pixels),
                    .near_distance = or_default(style->near_distance),
                    .far_distance = or_default(style->far_distance),
                    .far_level = or_default(style->far_level),
                    .density = style->by_density,
                    .no_cull = style->no_cull,
                    .no_mips = style->no_mips};
    /* These modes spend their triangles on displacement, which a per-pixel relief does without. */
    if (style->relief != VIEW_DISPLACEMENT &&
        (MODE(ERROR) | MODE(SILHOUETTE) | MODE(DENSITY)) >> style->lod & 1)
        return (tess_lod){.mode = TESS_LOD_UNIFORM, .level = 1, .no_cull = style->no_cull};
    return lod;
}

view_style view_style_untessellated(const view_style *style) {
    view_style plain = *style;
    plain.lod = TESS_LOD_UNIFORM;
    plain.level = 1;
    plain.shape.spacing = TESS_SPACING_DEFAULT;
    plain.cracks = false;
    return plain;
}

view_word view_style_value(const view_style *style, const cli_option *option) {
    const void *field = (const char *)style + option->offset;
    const char *text = "off";
    if (option->kind == CLI_NUMBER && !isnan(*(const float *)field))
        return view_exact(*(const float *)field);
    if (option->kind == CLI_FLAG && *(const bool *)field) text = "on";
    if (option->kind == CLI_CHOICE && *(const int *)field >= 0)
        text = option->choices[*(const int *)field];
    view_word word;
    snprintf(word.text, sizeof word.text, "%s", text);
    return word;
}

/* tesskit height: integrates a normal map. */
#include "height/height.h"

#include "base/texels.h"
#include "cli/commands/commands.h"
#include "formats/image/image.h"

typedef enum depth { DEPTH_AUTO, DEPTH_8, DEPTH_16, DEPTH_FLOAT } depth;

typedef struct settings {
    const char *output, *layer;
    tess_height_options options;
    depth depth;
} settings;

static const char *const green_names[] = {"auto", "up", "down", NULL};
static const char *const tiling_names[] = {"auto", "none", "u", "v", "both", NULL};
static const char *const depth_names[] = {"auto", "8", "16", "float", NULL};

static const cli_option options[] = {
    {"output", CLI_PATH, offsetof(settings, output), "OUT",
     "the height map: .png, .tif, .exr, .tga, .bmp or .hdr", .letter = 'o', .required = true},
    {"green", CLI_CHOICE, offsetof(settings, options.green),
     .help = "which way green points: up (OpenGL) or down (DirectX)", .choices = green_names},
    {"tiling", CLI_CHOICE, offsetof(settings, options.tiling),
     .help = "the axes along which the map repeats", .choices = tiling_names},
    {"depth", CLI_CHOICE, offsetof(settings, depth),
     .help = "of the output; auto is 16 bits, or what the format holds", .choices = depth_names},
    {"layer", CLI_TEXT, offsetof(settings, layer), "NAME",
     .help = "the layer of an OpenEXR file that holds the normals"},
    {0},
};

/* An output map and how to read it: height = (texel - midlevel) * scale, in widths of the map. */
typedef struct scaled_map {
    tess_image image;
    float scale, midlevel;
    float relief; /* from the lowest point to the highest */
} scaled_map;

static scaled_map scale_for_output(tess_pool *pool, const tess_image *height, tess_texel type,
                                   bool holds_negatives) {
    float range[2];
    tess_image_range(range, height);
    float relief = range[1] - range[0];
    if (holds_negatives) return (scaled_map){*height, 1, 0, relief};
    scaled_map map = {tess_image_new(pool, height->width, height->height, 1, type), relief,
                      relief > 0 ? -range[0] / relief : 0.5f, relief};
    const float *texels = height->texels;
    for (size_t i = 0; map.image.texels && i < (size_t)height->width * height->height; i++)
        tess_texel_set(&map.image, i, relief > 0 ? (texels[i] - range[0]) / relief : map.midlevel);
    return map;
}

static bool read_normals(tess_image *normals, cli_run *run, const char *path, const char *layer,
                         tess_error *error) {
    const tess_image_options reading = {
        .layer = layer, .layer_option = "--layer", .notes = &run->notes};
    if (!tess_image_read_with(normals, NULL, &run->pool, path, &reading, error)) return false;
    if (tess_image_is_grey(normals))
        return tess_fail(error, TESS_ERROR_INPUT,
                         "%s: the image is grey, so it is not a normal map; if it is a height map, "
                         "give it to 'tesskit pack --height'",
                         path);
    if (!tess_looks_like_normal_map(normals))
        tess_warn(&run->notes, "%s: this does not look like a tangent-space normal map", path);
    return true;
}

static void report(cli_run *run, const settings *given, const tess_height_result *result,
                   const scaled_map *map) {
    static const char *const conventions[] = {NULL, "up (OpenGL)", "down (DirectX)"};
    const char *input = run->operands.items[0];
    if (map->relief == 0)
        tess_warn(&run->notes, "%s: the map is flat, so the height is constant", input);
    else if (!given->options.green && !result->detected_green)
        tess_warn(&run->notes,
                  "%s: the slopes fit both green conventions; if the relief looks wrong, give "
                  "--green down",
                  input);
    else if (result->detected_green && result->detected_green != result->green)
        tess_warn(&run->notes, "%s: the slopes fit --green %s better", input,
                  green_names[result->detected_green]);

    static const char *const depths[] = {"8 bits", "16 bits", "float"};
    if (!given->depth &&
        (map->image.type == TESS_TEXEL_U8 || tess_has_extension(given->output, ".hdr")))
        tess_inform(
            &run->notes,
            "%s: this format keeps 8 bits of a height, which may show as steps; .png keeps 16",
            given->output);
    float relief_texels = map->relief * (float)map->image.width;
    cli_say(run, "%s: %u x %u, %s", given->output, map->image.width, map->image.height,
            depths[map->image.type]);
    cli_say(run, "  green   %s, %s", conventions[result->green],
            given->options.green     ? "as given"
            : result->detected_green ? "detected"
                                     : "assumed");
    cli_say(run, "  tiling  %s, %s", tiling_names[result->tiling],
            given->options.tiling ? "as given" : "detected");
    cli_say(run, "  relief  %.4g texels from lowest to highest", (double)relief_texels);
    cli_say(run,
            "  pack with --midlevel %.4g and a --scale of %.4g times the map's width on the mesh",
            (double)map->midlevel, (double)map->scale);

    tess_json_text(run->result, "input", input);
    tess_json_text(run->result, "output", given->output);
    tess_json_count(run->result, "width", map->image.width);
    tess_json_count(run->result, "height", map->image.height);
    tess_json_count(run->result, "depth", 8 * tess_texel_bytes(map->image.type));
    tess_json_text(run->result, "green", green_names[result->green]);
    cJSON_AddBoolToObject(run->result, "green_detected",
                          !given->options.green && result->detected_green);
    tess_json_float(run->result, "curl_up", result->curl_up);
    tess_json_float(run->result, "curl_down", result->curl_down);
    tess_json_text(run->result, "tiling", tiling_names[result->tiling]);
    tess_json_float(run->result, "relief_texels", relief_texels);
    tess_json_float(run->result, "scale", map->scale);
    tess_json_float(run->result, "midlevel", map->midlevel);
}

static int run_height(cli_run *run, void *parsed) {
    const settings *given = parsed;
    const char *input = run->operands.items[0];
    tess_texel type = given->depth ? (tess_texel)(given->depth - DEPTH_8)
                                   : tess_image_output_type(given->output, TESS_TEXEL_U16);
    bool to_hdr = tess_has_extension(given->output, ".hdr");
    if (to_hdr || tess_has_extension(given->output, ".exr")) {
        if (given->depth && type != TESS_TEXEL_F32)
            return cli_usage(run, "%s output is float; for --depth %s write .png or .tif",
                             to_hdr ? "HDR" : "OpenEXR", depth_names[given->depth]);
        type = TESS_TEXEL_F32;
    }
    tess_error error;
    tess_image normals;
    if (!tess_check_not_input(given->output, input, &error) ||
        !tess_image_check_output(given->output, type, &error) ||
        !read_normals(&normals, run, input, given->layer, &error))
        return cli_fail(run, &error);

    tess_height_result result;
    if (!tess_height_from_normals(&result, &run->pool, &normals, &given->options, &error))
        return cli_failf(run, "%s: %s", input, error.text);
    tess_pool_release(&run->pool, normals.texels);
    scaled_map map =
        scale_for_output(&run->pool, &result.height, type, type == TESS_TEXEL_F32 && !to_hdr);
    if (!map.image.texels) return cli_failf(run, "%s: out of memory", input);
    if (!tess_image_write(given->output, &map.image, &error)) return cli_fail(run, &error);
    report(run, given, &result, &map);
    return CLI_DONE;
}

const cli_command cli_height = {
    .name = "height",
    .usage = "NORMALMAP -o OUT.png [OPTION]...",
    .summary = "Integrate a tangent-space normal map into a height map.",
    .min_operands = 1,
    .max_operands = 1,
    .options = options,
    .settings_size = sizeof(settings),
    .run = run_height,
};

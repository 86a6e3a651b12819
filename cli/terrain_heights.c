#include "cli/terrain_heights.h"

#include "terrain/mosaic.h"
#include "terrain/source.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define CLEARLY_BETTER 0.5f /* of the difference between facing rows */

static const char *const sample_names[] = {"auto", "corners", "centres", NULL};
static const char *const row_names[] = {"auto", "down", "up", NULL};

#define FIELD(name) offsetof(cli_height_settings, name)

const cli_option cli_height_options[] = {
    {"samples", CLI_CHOICE, FIELD(samples), .choices = sample_names,
     .help = "whether the outer samples lie on the borders, or half a cell inside (default: "
             "corners for 2^n+1 samples and for tiles that share their borders)"},
    {"tile-rows", CLI_CHOICE, FIELD(tile_rows), .choices = row_names,
     .help = "which way the rows of several HEIGHTs run (default: the way that their borders fit)"},
    {"height-channel", CLI_CHOICE, FIELD(channel), .choices = tess_channel_names,
     .help = "which channel of HEIGHT to read, or how its colours code metres"},
    {"height-layer", CLI_TEXT, FIELD(layer), .argument = "NAME",
     .help = "which layer of an OpenEXR file to read"},
    {"byte-order", CLI_CHOICE, FIELD(byte_order), .choices = tess_byte_order_names,
     .help = "of a raw file (default: the one that gives smoother heights)"},
    {"elevation", CLI_CHOICE, FIELD(elevation), .choices = tess_elevation_names,
     .initial = TESS_ELEVATION_AUTO,
     .help = "whether integers are metres rather than 0 to 1 (default: if they are signed)"},
    {"no-data", CLI_TEXT, FIELD(no_data), .argument = "V|none",
     .help = "the value that marks holes (default: the file's own)"},
    {0},
};

typedef struct height_file {
    tess_image image;
    tess_image_facts facts;
    tess_channel channel;
} height_file;

static bool read_file(height_file *file, cli_run *run, const char *path,
                      const cli_height_settings *settings, tess_error *error) {
    tess_image_options options = {.layer = settings->layer,
                                  .byte_order = settings->byte_order,
                                  .elevation = settings->elevation,
                                  .no_data = settings->no_data,
                                  .notes = &run->notes};
    tess_image whole;
    file->channel = settings->channel;
    return tess_image_read_with(&whole, &file->facts, &run->pool, path, &options, error) &&
           tess_height_from_image(&file->image, &run->pool, &whole, &file->channel, path,
                                  &run->notes, error);
}

static void record(cli_run *run, const cli_heights *heights, const height_file *first,
                   size_t no_data_count) {
    tess_json_text(run->result, "height_channel", tess_channel_names[first->channel]);
    tess_json_text(run->result, "samples", sample_names[heights->samples]);
    if (first->facts.byte_order)
        tess_json_text(run->result, "byte_order", tess_byte_order_names[first->facts.byte_order]);
    cJSON_AddBoolToObject(run->result, "in_metres",
                          first->facts.in_metres || first->channel >= TESS_CHANNEL_TERRARIUM);
    tess_json_count(run->result, "no_data", no_data_count);
}

/* Unreal's landscapes and SRTM's tiles have corner samples, but so may a picture have their sizes.
 */
static bool has_usual_corner_size(const tess_image *image) {
    static const uint32_t sides[] = {127, 253, 505, 1009, 1201, 2017, 3601, 4033, 8129};
    for (size_t i = 0; i < TESS_COUNT(sides); i++)
        if (image->width == sides[i] && image->height == sides[i]) return true;
    return false;
}

static tess_terrain_samples guess_samples(cli_run *run, const tess_image *image) {
    const char *path = run->operands.items[0];
    if (tess_has_grid_size(image)) {
        tess_inform(&run->notes,
                    "%s: it has 2^n+1 samples a side, so the outer ones lie on the borders; "
                    "--samples centres reads it as a picture",
                    path);
        return TESS_SAMPLES_CORNERS;
    }
    if (has_usual_corner_size(image))
        tess_inform(&run->notes,
                    "%s: it is read as a picture, but terrain tools write %u x %u with the outer "
                    "samples on the borders; --samples corners reads it so",
                    path, image->width, image->height);
    return TESS_SAMPLES_CENTRES;
}

static int read_one(cli_heights *heights, cli_run *run, const cli_height_settings *settings) {
    height_file file;
    tess_error error;
    if (!read_file(&file, run, run->operands.items[0], settings, &error))
        return cli_fail(run, &error);
    *heights = (cli_heights){.image = file.image,
                             .ground = file.facts.has_data,
                             .floats = file.image.type == TESS_TEXEL_F32,
                             .samples = settings->samples ? settings->samples
                                                          : guess_samples(run, &file.image)};
    record(run, heights, &file, file.facts.no_data_count);
    return CLI_DONE;
}

/* The numbers of the last "x3_y12" or "X3Y12" in a file's name. */
static bool label_in_name(uint32_t label[2], const char *path) {
    const char *slash = strrchr(path, '/');
    bool found = false;
    for (const char *at = slash ? slash : path; (at = strpbrk(at, "xX")); at++) {
        char *end = NULL;
        if (!isdigit((unsigned char)at[1])) continue;
        unsigned long x = strtoul(at + 1, &end, 10);
        end += *end == '_' || *end == '-';
        if (tolower((unsigned char)*end) != 'y' || !isdigit((unsigned char)end[1])) continue;
        label[0] = (uint32_t)TESS_MIN(x, INT32_MAX);
        label[1] = (uint32_t)TESS_MIN(strtoul(end + 1, NULL, 10), INT32_MAX);
        found = true;
    }
    return found;
}

/* Gives each operand its place in the grid, by its name or else by its turn. */
static int place_files(size_t *places, cli_heights *heights, uint32_t tiles[2], cli_run *run) {
    const cli_list *files = &run->operands;
    uint32_t *low = heights->first_label, high[2] = {0, 0}, label[2];
    bool named = true;
    low[0] = low[1] = UINT32_MAX;
    for (size_t i = 0; named && i < files->count; i++) {
        named = label_in_name(label, files->items[i]);
        for (int axis = 0; named && axis < 2; axis++) {
            low[axis] = TESS_MIN(low[axis], label[axis]);
            high[axis] = TESS_MAX(high[axis], label[axis]);
        }
    }
    const uint32_t span[] = {high[0] - low[0] + 1, high[1] - low[1] + 1};
    if (!named || (tiles[0] && (tiles[0] != span[0] || tiles[1] != span[1]))) {
        if ((size_t)tiles[0] * tiles[1] != files->count)
            return cli_usage(run,
                             "name the %zu height maps like land_x0_y0.png, or list them row by "
                             "row and give their grid, as in --tiles %zux1",
                             files->count, files->count);
        low[0] = low[1] = 0;
        for (size_t i = 0; i < files->count; i++) places[i] = i;
        return CLI_DONE;
    }
    if (TESS_MAX(span[0], span[1]) > TESS_MAX_TILES)
        return cli_failf(run, "the names span %u x %u tiles, and the limit is %u a side", span[0],
                         span[1], TESS_MAX_TILES);
    memcpy(tiles, span, sizeof span);
    for (size_t i = 0; i < files->count && label_in_name(label, files->items[i]); i++)
        places[i] = (size_t)(label[1] - low[1]) * span[0] + label[0] - low[0];
    return CLI_DONE;
}

/* Holes are filled again once the tiles are joined, so that both sides of a border agree. */
static bool restore_no_data(height_file *file, tess_pool *pool) {
    const uint8_t *has_data = file->facts.has_data.texels;
    if (!has_data) return true;
    file->image = tess_image_channel(pool, &file->image, 0, TESS_TEXEL_F32);
    float *texels = file->image.texels;
    for (size_t i = 0; texels && i < (size_t)file->image.width * file->image.height; i++)
        if (!has_data[i]) texels[i] = NAN;
    return texels != NULL;
}

static bool check_like(const height_file *file, const height_file *first, const char *path,
                       const char *first_path, tess_error *error) {
    const tess_image *own = &file->image, *other = &first->image;
    if (own->width != other->width || own->height != other->height)
        return tess_fail(error, TESS_ERROR_INPUT,
                         "%s: it is %u x %u but %s is %u x %u, and a grid's tiles need one size",
                         path, own->width, own->height, first_path, other->width, other->height);
    return (own->type == TESS_TEXEL_F32) == (other->type == TESS_TEXEL_F32) ||
           tess_fail(error, TESS_ERROR_INPUT,
                     "%s and %s: one holds lengths and the other 0 to 1; export all tiles alike",
                     path, first_path);
}

/* Adds up the no-data of all files in the first one's facts. */
static bool read_tiles(tess_mosaic *mosaic, height_file *first, const size_t *places, cli_run *run,
                       const cli_height_settings *settings, tess_error *error) {
    const char *const *paths = run->operands.items;
    for (size_t i = 0; i < run->operands.count; i++) {
        height_file file;
        if (mosaic->tiles[places[i]].texels)
            return tess_fail(error, TESS_ERROR_INPUT, "%s: another file names the same tile",
                             paths[i]);
        if (!read_file(&file, run, paths[i], settings, error)) return false;
        if (i == 0) *first = file;
        else first->facts.no_data_count += file.facts.no_data_count;
        if (!check_like(&file, first, paths[i], paths[0], error)) return false;
        if (!restore_no_data(&file, &run->pool)) return tess_fail_memory(error);
        mosaic->tiles[places[i]] = file.image;
    }
    mosaic->width = first->image.width;
    mosaic->height = first->image.height;
    return true;
}

/* Leaves the rows running down. Returns whether they ran up. */
static bool settle_rows(const tess_mosaic *mosaic, cli_run *run, cli_tile_rows given) {
    if (given == CLI_ROWS_DOWN || mosaic->rows == 1) return false;
    float down = tess_mosaic_measure(mosaic).mean[1];
    tess_mosaic_flip(mosaic);
    if (given == CLI_ROWS_UP) return true;
    if (tess_mosaic_measure(mosaic).mean[1] < CLEARLY_BETTER * down) {
        tess_inform(&run->notes, "the tiles fit with their first row at the bottom; --tile-rows "
                                 "down puts it at the top");
        return true;
    }
    tess_mosaic_flip(mosaic);
    return false;
}

static tess_terrain_samples settle_samples(const tess_mosaic *mosaic, cli_run *run,
                                           const tess_image *first, tess_terrain_samples given) {
    tess_mosaic_fit fit = tess_mosaic_measure(mosaic);
    bool shared = given ? given == TESS_SAMPLES_CORNERS
                        : tess_has_grid_size(first) || (fit.largest == 0 && fit.varies);
    if (!given)
        tess_inform(&run->notes, "the tiles %s; --samples %s says otherwise",
                    shared ? "share their border samples"
                           : "share no samples, as pieces of a picture",
                    shared ? "centres" : "corners");
    if (shared && fit.largest > 0)
        tess_warn(&run->notes,
                  "the tiles' border samples differ by up to %g, so they are averaged; check the "
                  "tiles' order, or give --samples centres if they share none",
                  (double)fit.largest);
    return shared ? TESS_SAMPLES_CORNERS : TESS_SAMPLES_CENTRES;
}

static bool join(cli_heights *heights, const tess_mosaic *mosaic, tess_pool *pool,
                 tess_error *error) {
    tess_image *whole = &heights->image;
    if (!tess_mosaic_join(whole, pool, mosaic, heights->samples == TESS_SAMPLES_CORNERS, error))
        return false;
    size_t count = (size_t)mosaic->columns * mosaic->rows;
    bool *present = TESS_NEW(pool, bool, count);
    heights->ground = tess_image_new(pool, whole->width, whole->height, 1, TESS_TEXEL_U8);
    if (pool->failed) return tess_fail_memory(error);
    for (size_t i = 0; i < count; i++) present[i] = mosaic->tiles[i].texels != NULL;
    heights->present = present;
    uint8_t *ground = heights->ground.texels;
    for (size_t i = 0; i < (size_t)whole->width * whole->height; i++)
        ground[i] = isnan(tess_texel_get(whole, i)) ? 0 : UINT8_MAX;
    return tess_terrain_fill_holes(whole, ground, error);
}

static int read_grid(cli_heights *heights, uint32_t tiles[2], cli_run *run,
                     const cli_height_settings *settings) {
    size_t *places = TESS_ZEROED(&run->pool, size_t, run->operands.count);
    int status =
        places ? place_files(places, heights, tiles, run) : cli_failf(run, "out of memory");
    if (status != CLI_DONE) return status;
    tess_mosaic mosaic = {.columns = tiles[0],
                          .rows = tiles[1],
                          .tiles =
                              TESS_ZEROED(&run->pool, tess_image, (size_t)tiles[0] * tiles[1])};
    height_file first = {0};
    tess_error error;
    if (!mosaic.tiles) return cli_failf(run, "out of memory");
    if (!read_tiles(&mosaic, &first, places, run, settings, &error)) return cli_fail(run, &error);
    heights->floats = first.image.type == TESS_TEXEL_F32;
    heights->rows_rise = settle_rows(&mosaic, run, settings->tile_rows);
    heights->samples = settle_samples(&mosaic, run, &first.image, settings->samples);
    record(run, heights, &first, first.facts.no_data_count);
    tess_json_text(run->result, "tile_rows", row_names[CLI_ROWS_DOWN + heights->rows_rise]);
    return join(heights, &mosaic, &run->pool, &error) ? CLI_DONE : cli_fail(run, &error);
}

int cli_read_heights(cli_heights *heights, uint32_t tiles[2], cli_run *run,
                     const cli_height_settings *settings) {
    *heights = (cli_heights){0};
    return run->operands.count == 1 ? read_one(heights, run, settings)
                                    : read_grid(heights, tiles, run, settings);
}

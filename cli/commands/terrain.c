#include "cli/commands/commands.h"
#include "cli/names.h"
#include "cli/pack_job.h"
#include "cli/terrain_facts.h"
#include "formats/blob/blob.h"
#include "formats/extract/asset_json.h"
#include "formats/image/image.h"
#include "terrain/lattice.h"

#include <stdlib.h>
#include <string.h>

#define RELIEF_SHARE (1.0f / 8)  /* of the longer side: an integer image's default scale */
#define FLOODED_SHARE (1.0f / 5) /* of the heights' range: the default depth of the water */
#define DRY_MARGIN (1.0f / 64)   /* of the longer side: how far below flat ground it lies */

typedef struct settings {
    const char *output, *layers, *mask, *lattice, *size, *depfile;
    tess_channel channel;
    float scale, midlevel, water, min_factor;
    bool store;
} settings;

#define FIELD(name) offsetof(settings, name)

static const cli_option options[] = {
    {"output", CLI_PATH, FIELD(output), .argument = "OUT.tess", .letter = 'o', .required = true,
     .help = "the blob to write"},
    {"lattice", CLI_TEXT, FIELD(lattice), .argument = "N[xM]",
     .help = "quads along x and z (default: 16x16)"},
    {"size", CLI_TEXT, FIELD(size), .argument = "X[xZ]",
     .help = "the ground's extent (default: square texels, 16 along the longer side)"},
    {"height-channel", CLI_CHOICE, FIELD(channel), .choices = cli_channel_names,
     .help = "which channel of HEIGHT to read"},
    {"scale", CLI_NUMBER, FIELD(scale), .argument = "S",
     .help = "y = (sample - midlevel) x S (default: 1/8 of the longer side; float images: 1)"},
    {"midlevel", CLI_NUMBER, FIELD(midlevel), .argument = "M",
     .help = "the sample at y = 0 (default: 0.5; float images: 0)"},
    {"water", CLI_NUMBER, FIELD(water), .argument = "Y", .low = -TESS_TERRAIN_RANGE,
     .high = TESS_TERRAIN_RANGE,
     .help = "the ponds' level (default: a fifth of the way up from the lowest point)"},
    {"layers", CLI_PATH, FIELD(layers), .argument = "IMG",
     .help = "red or grey is grass, green flowers, blue contact occlusion (default: all grass)"},
    {"mask", CLI_PATH, FIELD(mask), .argument = "IMG",
     .help = "remove the ground where this is transparent, or else dark"},
    {"min-factor", CLI_NUMBER, FIELD(min_factor), .argument = "N", .low = 1,
     .high = TESS_MAX_FACTOR, .help = "the factor of distant and off-screen edges (default: 3)"},
    {"store", CLI_FLAG, FIELD(store), .help = "do not compress"},
    {"depfile", CLI_PATH, FIELD(depfile), .argument = "OUT.d",
     .help = "list the files that were read, for Make and Ninja"},
    {0},
};

/* "A" or "AxB", both from `low` to `high`. A missing B is 0. */
static bool parse_pair(float pair[2], const char *text, float low, float high) {
    pair[1] = 0;
    for (int i = 0; i < 2; i++) {
        char *end = NULL;
        pair[i] = strtof(text, &end);
        bool hexadecimal = memchr(text, 'x', (size_t)(end - text));
        if (hexadecimal || !(pair[i] >= low && pair[i] <= high)) return false;
        if (*end != 'x') return *end == 0;
        text = end + 1;
    }
    return false;
}

static int parse_layout(tess_terrain_source *source, cli_run *run, const settings *self) {
    float quads[2] = {0, 0};
    if (self->lattice && !(parse_pair(quads, self->lattice, 1, TESS_MAX_LATTICE) &&
                           quads[0] == floorf(quads[0]) && quads[1] == floorf(quads[1])))
        return cli_usage(run, "--lattice takes N or NxM, whole numbers from 1 to %u, not '%s'",
                         TESS_MAX_LATTICE, self->lattice);
    source->columns = (uint32_t)quads[0];
    source->rows = (uint32_t)(quads[1] != 0 ? quads[1] : quads[0]);
    if (self->size &&
        !parse_pair(source->size, self->size, TESS_TERRAIN_MIN_SIZE, TESS_TERRAIN_RANGE))
        return cli_usage(run, "--size takes X or XxZ, lengths from %g to %g, not '%s'",
                         (double)TESS_TERRAIN_MIN_SIZE, (double)TESS_TERRAIN_RANGE, self->size);
    return CLI_DONE;
}

typedef struct images {
    tess_image heights, layers, mask;
    tess_channel channel;
} images;

static bool channels_differ(const tess_image *image, uint32_t a, uint32_t b) {
    for (size_t at = 0; at < (size_t)image->width * image->height * image->channels;
         at += image->channels)
        if (tess_texel_get(image, at + a) != tess_texel_get(image, at + b)) return true;
    return false;
}

static bool keep_channel(tess_image *image, cli_run *run, uint32_t channel, tess_error *error) {
    *image = tess_image_channel(&run->pool, image, channel, image->type);
    return image->texels || tess_fail_memory(error);
}

/* Painting programs save grey as RGB, which must not become flowers and shade as well. */
static bool read_layers(tess_image *layers, cli_run *run, const char *path, tess_error *error) {
    if (!tess_image_read(layers, &run->pool, path, error)) return false;
    if (layers->channels >= 3 && (channels_differ(layers, 0, 1) || channels_differ(layers, 0, 2)))
        return true;
    tess_inform(&run->notes, "%s: it is grey, so it gives the grass alone", path);
    return keep_channel(layers, run, 0, error);
}

/* A mask is painted either with the eraser or in black. */
static bool read_mask(tess_image *mask, cli_run *run, const char *path, tess_error *error) {
    if (!tess_image_read(mask, &run->pool, path, error)) return false;
    if (mask->channels % 2) return true;
    tess_image alpha = *mask;
    if (!keep_channel(&alpha, run, mask->channels - 1, error)) return false;
    float range[2];
    tess_image_range(range, &alpha);
    if (range[0] >= TESS_GROUND_THRESHOLD) return true;
    tess_inform(&run->notes, "%s: its transparent parts remove the ground", path);
    *mask = alpha;
    return true;
}

static bool read_images(images *read, cli_run *run, const settings *self, tess_error *error) {
    const char *path = run->operands.items[0];
    tess_image image;
    read->channel = self->channel;
    return tess_image_read(&image, &run->pool, path, error) &&
           tess_height_from_image(&read->heights, &run->pool, &image, &read->channel, path,
                                  &run->notes, error) &&
           (!self->layers || read_layers(&read->layers, run, self->layers, error)) &&
           (!self->mask || read_mask(&read->mask, run, self->mask, error));
}

static void complete_source(tess_terrain_source *source, const images *read, const settings *self) {
    source->heights = &read->heights;
    source->layers = self->layers ? &read->layers : NULL;
    source->mask = self->mask ? &read->mask : NULL;
    source->min_factor = cli_given_or(self->min_factor, 0);
    float size[2], range[2];
    tess_terrain_complete_size(size, source->size, source->heights);
    float side = TESS_MAX(size[0], size[1]);
    bool floats = source->heights->type == TESS_TEXEL_F32;
    source->scale = cli_given_or(self->scale, floats ? 1 : RELIEF_SHARE * side);
    source->midlevel = cli_given_or(self->midlevel, floats ? 0 : 0.5f);

    tess_image_range(range, source->heights);
    float lowest = (range[source->scale < 0] - source->midlevel) * source->scale;
    float relief = (range[1] - range[0]) * fabsf(source->scale);
    float water = lowest + (relief > 0 ? FLOODED_SHARE * relief : -DRY_MARGIN * side);
    source->water_level =
        cli_given_or(self->water, tess_clamp(water, -TESS_TERRAIN_RANGE, TESS_TERRAIN_RANGE));
}

static void warn_of_proportions(cli_run *run, const tess_asset *asset) {
    const tess_terrain *terrain = asset->terrain;
    const char *path = run->operands.items[0];
    float relief = asset->bounds[1][1] - asset->bounds[0][1];
    if (relief > TESS_MAX(terrain->size[0], terrain->size[1]))
        tess_warn(&run->notes,
                  "%s: the heights span %g, more than the ground is wide; give its real extent "
                  "with --size, or lower --scale",
                  path, (double)relief);
    uint32_t columns = (terrain->heights.width - 2 + TESS_MAX_FACTOR) / TESS_MAX_FACTOR;
    uint32_t rows = (terrain->heights.height - 2 + TESS_MAX_FACTOR) / TESS_MAX_FACTOR;
    if (columns > terrain->columns || rows > terrain->rows)
        tess_inform(&run->notes,
                    "%s: a quad spans more texels than the top factor, %d, has pieces; --lattice "
                    "%ux%u would reach them all",
                    path, TESS_MAX_FACTOR, TESS_MAX(columns, 1U), TESS_MAX(rows, 1U));
}

static void report(cli_run *run, const settings *self, const tess_terrain_source *source,
                   const tess_asset *asset, size_t bytes) {
    tess_json_text(run->result, "output", self->output);
    tess_json_count(run->result, "bytes", bytes);
    tess_json_float(run->result, "scale", source->scale);
    tess_json_float(run->result, "midlevel", source->midlevel);
    tess_asset_json(run->result, asset);
    char facts[CLI_TERRAIN_FACTS_SIZE];
    cli_terrain_facts(facts, asset->terrain);
    cli_say(run, "%s: %zu bytes\n%s\n  scale %g, midlevel %g: y from %g to %g", self->output, bytes,
            facts, (double)source->scale, (double)source->midlevel, (double)asset->bounds[0][1],
            (double)asset->bounds[1][1]);
}

static int save(cli_run *run, const settings *self, const tess_terrain_source *source,
                const tess_asset *asset, const cli_list *inputs) {
    if (self->mask && tess_ground_share(asset->terrain) == 0)
        return cli_failf(run,
                         "%s: the mask removes all the ground; paint what stays white and opaque",
                         self->mask);
    warn_of_proportions(run, asset);
    tess_error error;
    size_t bytes = 0;
    cli_pack_job job = {.output = self->output, .depfile = self->depfile, .inputs = *inputs};
    if ((self->depfile && !cli_write_depfile(&job, &run->notes, &error)) ||
        !tess_blob_save(self->output, asset, &(tess_blob_options){.store = self->store}, &bytes,
                        &error))
        return cli_fail(run, &error);
    report(run, self, source, asset, bytes);
    return CLI_DONE;
}

static bool check_outputs(const settings *self, const cli_list *inputs, tess_error *error) {
    for (size_t i = 0; i < inputs->count; i++)
        if (!tess_check_not_input(self->output, inputs->items[i], error) ||
            (self->depfile && !tess_check_not_input(self->depfile, inputs->items[i], error)))
            return false;
    return true;
}

static int pack_terrain(cli_run *run, void *given) {
    const settings *self = given;
    tess_terrain_source source = {0};
    int status = parse_layout(&source, run, self);
    if (status != CLI_DONE) return status;
    const char *paths[3] = {run->operands.items[0]};
    cli_list inputs = {paths, 1, TESS_COUNT(paths)};
    if (self->layers) paths[inputs.count++] = self->layers;
    if (self->mask) paths[inputs.count++] = self->mask;

    tess_error error;
    images read;
    if (!check_outputs(self, &inputs, &error) || !read_images(&read, run, self, &error))
        return cli_fail(run, &error);
    tess_json_text(run->result, "height_channel", cli_channel_names[read.channel]);
    complete_source(&source, &read, self);
    tess_asset *asset = tess_terrain_cook(&source, &error);
    if (!asset)
        return cli_failf(run, "%s: %s%s", paths[0], error.text,
                         error.status == TESS_ERROR_INPUT
                             ? "; check --size and --scale, and fill any no-data texels"
                             : "");
    status = save(run, self, &source, asset, &inputs);
    tess_asset_free(asset);
    return status;
}

const cli_command cli_terrain = {
    .name = "terrain",
    .usage = "HEIGHT -o OUT.tess [OPTION]...",
    .summary = "Turn a height map into a diggable lattice of quad patches.",
    .min_operands = 1,
    .max_operands = 1,
    .options = options,
    .settings_size = sizeof(settings),
    .run = pack_terrain,
};

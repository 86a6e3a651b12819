#include "base/progress.h"
#include "cli/commands/commands.h"
#include "cli/options.h"
#include "cli/pack_job.h"
#include "cli/terrain_facts.h"
#include "cli/terrain_heights.h"
#include "formats/batch/depfile.h"
#include "formats/blob/blob.h"
#include "formats/export/file_set.h"
#include "formats/extract/asset_json.h"
#include "terrain/lattice.h"
#include "terrain/source.h"

#include <stdlib.h>
#include <string.h>

#define RELIEF_SHARE (1.0f / 8)  /* of the longer side: an integer image's default scale */
#define FLOODED_SHARE (1.0f / 5) /* of the heights' range: the default depth of the water */
#define DRY_MARGIN (1.0f / 64)   /* of the longer side: how far below flat ground it lies */

typedef struct settings {
    const char *output, *layers, *mask, *lattice, *size, *tiles, *depfile;
    cli_height_settings heights;
    float scale, midlevel, water, min_factor;
    bool store;
} settings;

#define FIELD(name) offsetof(settings, name)

static const cli_option options[] = {
    {"output", CLI_PATH, FIELD(output), .argument = "OUT.tess", .letter = 'o', .required = true,
     .help = "the blob to write; tiles go to OUT_xN_yM.tess"},
    {"lattice", CLI_TEXT, FIELD(lattice), .argument = "N[xM]",
     .help = "quads along x and z, of each tile (default: 16x16)"},
    {"size", CLI_TEXT, FIELD(size), .argument = "X[xZ]",
     .help = "the extent of one HEIGHT (default: square texels, 16 along the longer side)"},
    {"tiles", CLI_TEXT, FIELD(tiles), .argument = "N[xM]",
     .help = "cut one HEIGHT into so many tiles along x and z, or the grid that several form"},
    {.kind = CLI_GROUP, .offset = FIELD(heights), .group = cli_height_options},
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

/* "N" or "NxM", whole numbers. `text` may be NULL, for zeros. */
static int parse_counts(uint32_t counts[2], cli_run *run, const char *option, const char *text,
                        uint32_t most) {
    float pair[2] = {0, 0};
    if (text && !(parse_pair(pair, text, 1, (float)most) && pair[0] == floorf(pair[0]) &&
                  pair[1] == floorf(pair[1])))
        return cli_usage(run, "--%s takes N or NxM, whole numbers from 1 to %u, not '%s'", option,
                         most, text);
    counts[0] = (uint32_t)pair[0];
    counts[1] = (uint32_t)(pair[1] != 0 ? pair[1] : pair[0]);
    return CLI_DONE;
}

/* One run: what was read, and the source that each tile is cooked from. */
typedef struct terrain_job {
    cli_run *run;
    const settings *given;
    cli_list inputs;
    cli_heights heights;
    tess_image layers, mask;
    tess_terrain_source source;
    tess_terrain_source_extension more;
    float range[2]; /* of y */
} terrain_job;

static int parse_layout(terrain_job *job) {
    cli_run *run = job->run;
    const settings *self = job->given;
    tess_terrain_source *source = &job->source;
    uint32_t quads[2] = {0, 0};
    int status = parse_counts(quads, run, "lattice", self->lattice, TESS_MAX_LATTICE);
    if (status == CLI_DONE)
        status = parse_counts(job->more.tiles, run, "tiles", self->tiles, TESS_MAX_TILES);
    if (status != CLI_DONE) return status;
    source->columns = quads[0];
    source->rows = quads[1];
    if (self->size &&
        !parse_pair(source->size, self->size, TESS_TERRAIN_MIN_SIZE, TESS_TERRAIN_RANGE))
        return cli_usage(run, "--size takes X or XxZ, lengths from %g to %g, not '%s'",
                         (double)TESS_TERRAIN_MIN_SIZE, (double)TESS_TERRAIN_RANGE, self->size);
    return CLI_DONE;
}

static bool read_picture(tess_image *image, cli_run *run, const char *path, tess_error *error) {
    return tess_image_read_with(image, NULL, &run->pool, path,
                                &(tess_image_options){.notes = &run->notes}, error);
}

static bool keep_channel(tess_image *image, cli_run *run, uint32_t channel, tess_error *error) {
    *image = tess_image_channel(&run->pool, image, channel, image->type);
    return image->texels || tess_fail_memory(error);
}

/* Painting programs save grey as RGB, which must not become flowers and shade as well. */
static bool read_layers(tess_image *layers, cli_run *run, const char *path, tess_error *error) {
    if (!read_picture(layers, run, path, error)) return false;
    if (!tess_image_is_grey(layers)) return true;
    tess_inform(&run->notes, "%s: it is grey, so it gives the grass alone", path);
    return keep_channel(layers, run, 0, error);
}

/* A mask is painted either with the eraser or in black. */
static bool read_mask(tess_image *mask, cli_run *run, const char *path, tess_error *error) {
    if (!read_picture(mask, run, path, error)) return false;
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

/* --size is of one file. Returns the longer side of that, and makes the source's size the whole's.
 */
static float complete_size(terrain_job *job) {
    tess_terrain_source *source = &job->source, one_file = *source;
    tess_image shape = job->heights.image;
    const uint32_t *tiles = job->more.tiles, shared = job->more.samples == TESS_SAMPLES_CORNERS;
    if (job->heights.present) {
        shape.width = (shape.width - shared) / tiles[0] + shared;
        shape.height = (shape.height - shared) / tiles[1] + shared;
    }
    one_file.heights = &shape;
    tess_source_size(source->size, &one_file);
    float side = TESS_MAX(source->size[0], source->size[1]);
    for (int axis = 0; job->heights.present && axis < 2; axis++)
        source->size[axis] *= (float)tiles[axis];
    return side;
}

static void complete_source(terrain_job *job) {
    const settings *self = job->given;
    tess_terrain_source *source = &job->source;
    job->more.samples = job->heights.samples;
    job->more.ground = job->heights.ground.texels ? &job->heights.ground : NULL;
    source->extension = &job->more;
    source->heights = &job->heights.image;
    source->layers = self->layers ? &job->layers : NULL;
    source->mask = self->mask ? &job->mask : NULL;
    source->min_factor = cli_given_or(self->min_factor, 0);
    float side = complete_size(job), range[2];
    source->scale = cli_given_or(self->scale, job->heights.floats ? 1 : RELIEF_SHARE * side);
    source->midlevel = cli_given_or(self->midlevel, job->heights.floats ? 0 : 0.5f);

    tess_image_range(range, source->heights);
    for (int end = 0; end < 2; end++)
        job->range[end] = (range[end ^ (source->scale < 0)] - source->midlevel) * source->scale;
    float relief = (range[1] - range[0]) * fabsf(source->scale);
    float water = job->range[0] + (relief > 0 ? FLOODED_SHARE * relief : -DRY_MARGIN * side);
    source->water_level =
        cli_given_or(self->water, tess_clamp(water, -TESS_TERRAIN_RANGE, TESS_TERRAIN_RANGE));
}

static void warn_of_proportions(const terrain_job *job, const tess_terrain *terrain) {
    tess_notes *notes = &job->run->notes;
    const char *path = job->inputs.items[0];
    float relief = job->range[1] - job->range[0];
    if (relief > TESS_MAX(job->source.size[0], job->source.size[1]))
        tess_warn(notes,
                  "%s: the heights span %g, more than the ground is wide; give its real extent "
                  "with --size, or lower --scale",
                  path, (double)relief);
    uint32_t columns = (terrain->heights.width - 2 + TESS_MAX_FACTOR) / TESS_MAX_FACTOR;
    uint32_t rows = (terrain->heights.height - 2 + TESS_MAX_FACTOR) / TESS_MAX_FACTOR;
    if (columns > terrain->columns || rows > terrain->rows)
        tess_inform(notes,
                    "%s: a quad spans more texels than the top factor, %d, has pieces; --lattice "
                    "%ux%u would reach them all",
                    path, TESS_MAX_FACTOR, TESS_MAX(columns, 1U), TESS_MAX(rows, 1U));
    const uint32_t *tiles = job->more.tiles, shared = job->more.samples == TESS_SAMPLES_CORNERS;
    const tess_image *whole = &job->heights.image;
    if (tiles[0] && ((whole->width - shared) % tiles[0] || (whole->height - shared) % tiles[1]))
        tess_inform(notes,
                    "%s: its samples do not divide evenly, so its right and top edges are repeated "
                    "and the ground grows to %g x %g",
                    path, (double)terrain->size[0] * tiles[0], (double)terrain->size[1] * tiles[1]);
}

static void report(const terrain_job *job, const tess_terrain *terrain, const char *subject,
                   size_t bytes) {
    cli_run *run = job->run;
    tess_json_count(run->result, "bytes", bytes);
    tess_json_float(run->result, "scale", job->source.scale);
    tess_json_float(run->result, "midlevel", job->source.midlevel);
    char facts[CLI_TERRAIN_FACTS_SIZE];
    cli_terrain_facts(facts, terrain);
    cli_say(run, "%s: %zu bytes%s\n%s\n  scale %g, midlevel %g: y from %g to %g", subject, bytes,
            tess_is_in_grid(terrain) ? "; the last is" : "", facts, (double)job->source.scale,
            (double)job->source.midlevel, (double)job->range[0], (double)job->range[1]);
}

static tess_asset *cook(const terrain_job *job) {
    tess_error error;
    tess_progress_stage("cooking the terrain");
    tess_asset *asset = tess_terrain_cook(&job->source, &error);
    if (asset) warn_of_proportions(job, asset->terrain);
    else
        cli_failf(job->run, "%s: %s%s", job->inputs.items[0], error.text,
                  error.status == TESS_ERROR_INPUT
                      ? "; check --size and --scale, and name any missing value with --no-data"
                      : "");
    return asset;
}

static int fail_for_no_ground(const terrain_job *job) {
    return cli_failf(job->run,
                     "%s: the mask removes all the ground; paint what stays white and opaque",
                     job->given->mask);
}

static int save_one(const terrain_job *job, const tess_asset *asset) {
    const settings *self = job->given;
    cli_run *run = job->run;
    if (self->mask && tess_ground_share(asset->terrain) == 0) return fail_for_no_ground(job);
    tess_error error;
    size_t bytes = 0;
    cli_pack_job rule = {.output = self->output, .depfile = self->depfile, .inputs = job->inputs};
    if ((self->depfile && !cli_write_depfile(&rule, &run->notes, &error)) ||
        !tess_blob_save(self->output, asset, &(tess_blob_options){.store = self->store}, &bytes,
                        &error))
        return cli_fail(run, &error);
    tess_json_text(run->result, "output", self->output);
    tess_asset_json(run->result, asset);
    report(job, asset->terrain, self->output, bytes);
    return CLI_DONE;
}

static bool check_output(const terrain_job *job, const char *path, tess_error *error) {
    for (size_t i = 0; path && i < job->inputs.count; i++)
        if (!tess_check_not_input(path, job->inputs.items[i], error)) return false;
    return true;
}

/* The tiles written so far, none of which is in place yet. */
typedef struct tile_set {
    tess_file_set files;
    tess_depfile_rule *rules;
    size_t count, bytes;
    bool has_ground;
    tess_asset *last;
} tile_set;

/* A tile keeps the numbers that its height map had. */
static const char *tile_path(const terrain_job *job) {
    enum { SUFFIX_ROOM = 40 };
    const char *output = job->given->output;
    size_t stem = strlen(output) - (tess_has_extension(output, ".tess") ? strlen(".tess") : 0);
    const uint32_t *tile = job->more.tile, *first = job->heights.first_label;
    uint32_t row = job->heights.rows_rise ? job->more.tiles[1] - 1 - tile[1] : tile[1];
    char *path = TESS_NEW(&job->run->pool, char, stem + SUFFIX_ROOM);
    if (path)
        sprintf(path, "%.*s_x%u_y%u.tess", (int)stem, output, first[0] + tile[0], first[1] + row);
    return path;
}

static bool add_tile(tile_set *set, const terrain_job *job, cJSON *list, tess_error *error) {
    const char *path = tile_path(job);
    if (!path) return tess_fail_memory(error);
    if (!check_output(job, path, error)) return false;
    tess_blob *blob =
        tess_blob_encode(set->last, &(tess_blob_options){.store = job->given->store}, error);
    bool written = blob && tess_file_set_write(&set->files, path, blob->bytes, blob->size, error);
    if (written) {
        set->rules[set->count++] = (tess_depfile_rule){
            .target = path, .inputs = job->inputs.items, .input_count = job->inputs.count};
        set->bytes += blob->size;
        set->has_ground |= tess_ground_share(set->last->terrain) > 0;
        cJSON *json = tess_json_object(list, NULL);
        tess_json_text(json, "output", path);
        tess_json_count(json, "bytes", blob->size);
        tess_asset_json(json, set->last);
    }
    tess_blob_free(blob);
    return written;
}

static int save_tiles(terrain_job *job, tile_set *set) {
    cli_run *run = job->run;
    const char *depfile = job->given->depfile;
    const uint32_t *tiles = job->more.tiles;
    cJSON *list = tess_json_array(run->result, "tiles");
    tess_error error;
    set->rules = TESS_NEW(&run->pool, tess_depfile_rule, (size_t)tiles[0] * tiles[1]);
    if (!set->rules) return cli_failf(run, "out of memory");
    for (uint32_t i = 0; i < tiles[0] * tiles[1]; i++) {
        if (job->heights.present && !job->heights.present[i]) continue;
        job->more.tile[0] = i % tiles[0];
        job->more.tile[1] = i / tiles[0];
        tess_asset_free(set->last);
        set->last = cook(job);
        if (!set->last) return CLI_FAILED;
        tess_progress_step(i, (size_t)tiles[0] * tiles[1]);
        if (!add_tile(set, job, list, &error)) return cli_fail(run, &error);
    }
    if (job->given->mask && !set->has_ground) return fail_for_no_ground(job);
    if ((depfile && !tess_depfile_write(depfile, set->rules, set->count, &run->notes, &error)) ||
        !tess_file_set_commit(&set->files, &error))
        return cli_fail(run, &error);
    char subject[sizeof error.text];
    snprintf(subject, sizeof subject, "%zu tiles, %s to %s", set->count, set->rules[0].target,
             set->rules[set->count - 1].target);
    report(job, set->last->terrain, subject, set->bytes);
    return CLI_DONE;
}

static int cook_and_save(terrain_job *job) {
    if (!job->more.tiles[0]) {
        tess_asset *asset = cook(job);
        int status = asset ? save_one(job, asset) : CLI_FAILED;
        tess_asset_free(asset);
        return status;
    }
    tile_set set = {0};
    int status = save_tiles(job, &set);
    tess_asset_free(set.last);
    tess_file_set_free(&set.files);
    return status;
}

static bool list_inputs(terrain_job *job, tess_error *error) {
    const settings *self = job->given;
    tess_pool *pool = &job->run->pool;
    for (size_t i = 0; i < job->run->operands.count; i++)
        cli_list_add(&job->inputs, pool, job->run->operands.items[i]);
    if (self->layers) cli_list_add(&job->inputs, pool, self->layers);
    if (self->mask) cli_list_add(&job->inputs, pool, self->mask);
    if (pool->failed) return tess_fail_memory(error);
    return check_output(job, self->output, error) && check_output(job, self->depfile, error);
}

static int pack_terrain(cli_run *run, void *given) {
    const settings *self = given;
    terrain_job job = {.run = run, .given = self};
    tess_error error;
    int status = parse_layout(&job);
    if (status != CLI_DONE) return status;
    if (!list_inputs(&job, &error)) return cli_fail(run, &error);
    status = cli_read_heights(&job.heights, job.more.tiles, run, &self->heights);
    if (status != CLI_DONE) return status;
    if ((self->layers && !read_layers(&job.layers, run, self->layers, &error)) ||
        (self->mask && !read_mask(&job.mask, run, self->mask, &error)))
        return cli_fail(run, &error);
    complete_source(&job);
    return cook_and_save(&job);
}

const cli_command cli_terrain = {
    .name = "terrain",
    .usage = "HEIGHT... -o OUT.tess [OPTION]...",
    .summary = "Turn a height map into a diggable lattice of quad patches.",
    .min_operands = 1,
    .max_operands = (size_t)TESS_MAX_TILES * TESS_MAX_TILES,
    .options = options,
    .settings_size = sizeof(settings),
    .run = pack_terrain,
};

#include "formats/import/mtl.h"

#include "base/vec.h"
#include "formats/base/text.h"

enum { MOST_NUMBERS = 3 };

static const struct {
    const char *keyword;
    tess_slot slot;
} MAP_STATEMENTS[] = {
    {"disp", TESS_SLOT_HEIGHT},      {"map_disp", TESS_SLOT_HEIGHT},
    {"bump", TESS_SLOT_BUMP},        {"map_bump", TESS_SLOT_BUMP},
    {"norm", TESS_SLOT_NORMAL},      {"map_kn", TESS_SLOT_NORMAL},
    {"map_kd", TESS_SLOT_COLOR},     {"map_normal", TESS_SLOT_NORMAL},
    {"map_norm", TESS_SLOT_NORMAL},  {"map_d", TESS_SLOT_OPACITY},
    {"map_pr", TESS_SLOT_ROUGHNESS}, {"map_ns", TESS_SLOT_ROUGHNESS},
    {"map_pm", TESS_SLOT_METALNESS}, {"map_refl", TESS_SLOT_METALNESS},
    {"map_ao", TESS_SLOT_OCCLUSION}, {"map_ke", TESS_SLOT_EMISSION},
};

/* Statements of one number, which count only once the whole material has been read. */
typedef enum scalar {
    DISSOLVE,
    TRANSPARENCY,
    SHININESS,
    ROUGHNESS,
    METALNESS,
    AMBIENT,
    ILLUMINATION,
    SHEEN,
    CLEARCOAT,
    SCALAR_COUNT
} scalar;
static const char *const SCALAR_KEYWORDS[SCALAR_COUNT] = {"d",  "tr",    "ns", "pr", "pm",
                                                          "ka", "illum", "ps", "pc"};

typedef struct mtl_reader {
    const tess_mtl_target *target;
    tess_pool *pool;
    const char *path;
    bool from_blender;
    tess_scene_material *current; /* NULL for one that is not wanted */
    float scalars[SCALAR_COUNT];  /* NaN until given */
} mtl_reader;

typedef struct map_option {
    const char *name;
    size_t most_numbers; /* 0 for an option that takes one word */
} map_option;

static const map_option MAP_OPTIONS[] = {
    {"-mm", 2},     {"-s", 3},      {"-o", 3},          {"-t", 3},       {"-bm", 1},
    {"-boost", 1},  {"-texres", 0}, {"-clamp", 0},      {"-cc", 0},      {"-type", 0},
    {"-blendu", 0}, {"-blendv", 0}, {"-colorspace", 0}, {"-imfchan", 0},
};

static const map_option *find_option(tess_span word) {
    for (size_t i = 0; i < TESS_COUNT(MAP_OPTIONS); i++)
        if (tess_span_is(word, MAP_OPTIONS[i].name)) return &MAP_OPTIONS[i];
    return NULL;
}

static size_t take_numbers(float *values, size_t most, tess_span *rest) {
    size_t count = 0;
    for (; count < most; count++) {
        tess_span after = *rest;
        float value = tess_span_number(tess_take_word(&after));
        if (isnan(value)) break;
        values[count] = value;
        *rest = after;
    }
    return count;
}

static bool read_channel(tess_channel *channel, tess_span word) {
    /* m is the matte; z, the depth, is whatever the image holds. */
    static const struct {
        const char *letter;
        tess_channel channel;
    } channels[] = {{"r", TESS_CHANNEL_R},   {"g", TESS_CHANNEL_G}, {"b", TESS_CHANNEL_B},
                    {"m", TESS_CHANNEL_A},   {"a", TESS_CHANNEL_A}, {"l", TESS_CHANNEL_LUMA},
                    {"z", TESS_CHANNEL_AUTO}};
    for (size_t i = 0; i < TESS_COUNT(channels); i++)
        if (tess_span_is(word, channels[i].letter)) {
            *channel = channels[i].channel;
            return true;
        }
    return false;
}

static bool read_word_option(tess_map_reference *map, const char *option, tess_span word) {
    if (strcmp(option, "-imfchan") == 0) return read_channel(&map->channel, word);
    if (strcmp(option, "-clamp") != 0) return true;
    bool on = tess_span_is(word, "on");
    map->sampler.wrap[0] = map->sampler.wrap[1] = on ? TESS_WRAP_CLAMP : TESS_WRAP_REPEAT;
    map->wrap_stated[0] = map->wrap_stated[1] = true;
    return on || tess_span_is(word, "off");
}

static bool read_option(tess_map_reference *map, const map_option *option, tess_span *rest) {
    if (!option->most_numbers) return read_word_option(map, option->name, tess_take_word(rest));
    bool offset = strcmp(option->name, "-o") == 0;
    float values[MOST_NUMBERS] = {0, offset ? 0 : 1}, *transform = map->sampler.transform;
    if (!take_numbers(values, option->most_numbers, rest)) return false;
    if (offset) {
        transform[2] = values[0];
        transform[5] = values[1];
    } else if (strcmp(option->name, "-s") == 0) {
        transform[0] = values[0];
        transform[4] = values[1];
    } else if (strcmp(option->name, "-bm") == 0) {
        map->has_strength = true;
        map->strength = values[0];
    } else if (strcmp(option->name, "-mm") == 0) {
        map->has_range = true;
        map->base = values[0];
        map->gain = values[1];
    }
    return true;
}

/* The file's name may hold spaces, and Maya writes the options after it. */
static bool read_map(tess_map_reference *map, tess_pool *pool, tess_span rest, tess_error *error) {
    *map = (tess_map_reference){.sampler.transform = {1, 0, 0, 0, 1, 0}};
    tess_span name = {0};
    for (tess_span word; tess_span_length(word = tess_take_word(&rest));) {
        const map_option *option = find_option(word);
        if (option && !read_option(map, option, &rest))
            return tess_fail(error, TESS_ERROR_INPUT, "%s has a missing or wrong value; correct it",
                             option->name);
        if (option) continue;
        if (name.at && tess_span_is(word, "#")) break;
        name = (tess_span){name.at ? name.at : word.at, word.end};
    }
    if (name.at && !tess_span_is(name, ".")) map->name = tess_span_text(pool, name);
    return true;
}

static bool read_color(float color[3], tess_span rest) {
    size_t count = take_numbers(color, 3, &rest);
    if (count == 1) color[1] = color[2] = color[0];
    return count > 0;
}

/* Blender writes its roughness r as the exponent 1000 (1 - r)^2, and its metalness as the ambient
 * colour of a reflecting material. */
static void apply_scalars(const mtl_reader *r) {
    const float *given = r->scalars;
    tess_pbr *pbr = &r->current->pbr;
    if (given[SHININESS] >= 0)
        pbr->roughness = r->from_blender ? 1 - sqrtf(given[SHININESS] / 1000)
                                         : tess_roughness_of_shininess(given[SHININESS]);
    if (!isnan(given[ROUGHNESS])) pbr->roughness = given[ROUGHNESS];
    bool reflects = given[ILLUMINATION] == 3 || given[ILLUMINATION] == 6;
    if (r->from_blender && reflects && !isnan(given[AMBIENT])) pbr->metalness = given[AMBIENT];
    if (!isnan(given[METALNESS])) pbr->metalness = given[METALNESS];
    tess_set_opacity(r->current,
                     isnan(given[DISSOLVE]) ? 1 - given[TRANSPARENCY] : given[DISSOLVE]);
    if (given[SHEEN] > 0) tess_paths_add(r->target->dropped, r->pool, "sheen");
    if (given[CLEARCOAT] > 0) tess_paths_add(r->target->dropped, r->pool, "clearcoat");
}

static void finish_material(const mtl_reader *r) {
    if (!r->current) return;
    apply_scalars(r);
    const float *emission = r->current->pbr.emission;
    if (emission[0] > 0 || emission[1] > 0 || emission[2] > 0)
        memcpy(r->current->mapped_emission, emission, sizeof r->current->mapped_emission);
    /* Programs know different keywords for a normal map, so exporters write both. */
    tess_map_reference *bump = &r->current->maps[TESS_SLOT_BUMP],
                       *normal = &r->current->maps[TESS_SLOT_NORMAL];
    if (!bump->name || !normal->name || strcmp(bump->name, normal->name) != 0) return;
    if (bump->has_strength || bump->has_range) *normal = *bump;
    bump->name = NULL;
}

static void begin_material(mtl_reader *r, tess_span line) {
    finish_material(r);
    char *name = tess_span_name(r->pool, line);
    size_t place = name ? tess_paths_find(r->target->names, name) : TESS_NOT_IN_SET;
    tess_pool_release(r->pool, name);
    r->current = place == TESS_NOT_IN_SET ? NULL : &r->target->materials[place];
    if (r->current) r->target->defined[place] = true;
    for (int i = 0; i < SCALAR_COUNT; i++) r->scalars[i] = NAN;
}

/* For Blender, map_Ns is a roughness map and map_refl a metalness map. For others, the first is a
 * gloss map and the second the surroundings. */
static bool read_map_statement(const mtl_reader *r, tess_span keyword, tess_span line,
                               tess_error *error) {
    bool is_shininess = tess_span_is(keyword, "map_ns"),
         is_reflection = tess_span_is(keyword, "map_refl");
    for (size_t i = 0; i < TESS_COUNT(MAP_STATEMENTS) && (!is_reflection || r->from_blender); i++) {
        if (!tess_span_is(keyword, MAP_STATEMENTS[i].keyword)) continue;
        tess_map_reference *map = &r->current->maps[MAP_STATEMENTS[i].slot];
        if (map->name && (is_shininess || is_reflection)) return true;
        if (!read_map(map, r->pool, line, error)) return false;
        map->named_in = r->path;
        map->is_gloss = is_shininess && !r->from_blender;
        map->gloss = 1;
        return true;
    }
    char phrase[64];
    snprintf(phrase, sizeof phrase, "%.*s",
             (int)TESS_MIN(tess_span_length(keyword), sizeof phrase / 2), keyword.at);
    if (strncasecmp(keyword.at, "map_", 4) == 0 || tess_span_is(keyword, "refl") ||
        tess_span_is(keyword, "decal"))
        tess_paths_add(r->target->dropped, r->pool, phrase);
    return true;
}

static bool read_statement(mtl_reader *r, tess_span line, tess_error *error) {
    tess_span keyword = tess_take_word(&line);
    if (tess_span_is(keyword, "#"))
        r->from_blender |= tess_span_is(tess_take_word(&line), "blender");
    if (tess_span_is(keyword, "newmtl")) begin_material(r, line);
    if (!r->current) return true;
    if (tess_span_is(keyword, "kd") && read_color(r->current->color, line))
        r->current->color[3] = 1;
    if (tess_span_is(keyword, "ke")) read_color(r->current->pbr.emission, line);
    for (int i = 0; i < SCALAR_COUNT; i++)
        if (tess_span_is(keyword, SCALAR_KEYWORDS[i])) take_numbers(&r->scalars[i], 1, &line);
    return read_map_statement(r, keyword, line, error);
}

bool tess_mtl_read(const tess_mtl_target *target, tess_pool *pool, tess_bytes text,
                   const char *path, tess_error *error) {
    mtl_reader r = {target, pool, .path = path};
    tess_span rest = {(const char *)text.data, (const char *)text.data + text.size};
    for (size_t number = 1; rest.at < rest.end; number++) {
        tess_error cause;
        if (!read_statement(&r, tess_take_line(&rest), &cause))
            return tess_fail(error, cause.status, "line %zu: %s", number, cause.text);
    }
    finish_material(&r);
    return !pool->failed || tess_fail_memory(error);
}

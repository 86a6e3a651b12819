#include "formats/import/mtl.h"

#include "base/vec.h"
#include "formats/base/text.h"

enum { MOST_NUMBERS = 3 };

static const struct {
    const char *keyword;
    tess_slot slot;
} MAP_STATEMENTS[] = {
    {"disp", TESS_SLOT_HEIGHT},   {"map_disp", TESS_SLOT_HEIGHT},   {"bump", TESS_SLOT_BUMP},
    {"map_bump", TESS_SLOT_BUMP}, {"norm", TESS_SLOT_NORMAL},       {"map_kn", TESS_SLOT_NORMAL},
    {"map_kd", TESS_SLOT_COLOR},  {"map_normal", TESS_SLOT_NORMAL}, {"map_norm", TESS_SLOT_NORMAL},
};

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

static void read_color(float color[4], tess_span rest) {
    size_t count = take_numbers(color, 3, &rest);
    if (count == 1) color[1] = color[2] = color[0];
    if (count) color[3] = 1;
}

static size_t find_material(const tess_scene_material *materials, size_t count, const char *name) {
    for (size_t i = 0; name && i < count; i++)
        if (strcmp(materials[i].name, name) == 0) return i;
    return count;
}

bool tess_mtl_read(tess_scene_material *materials, bool *defined, size_t count, tess_pool *pool,
                   tess_bytes text, const char *path, tess_error *error) {
    tess_span rest = {(const char *)text.data, (const char *)text.data + text.size};
    for (size_t number = 1, current = count; rest.at < rest.end; number++) {
        tess_span line = tess_take_line(&rest), keyword = tess_take_word(&line);
        if (tess_span_is(keyword, "newmtl"))
            current = find_material(materials, count, tess_span_name(pool, line));
        if (current == count) continue;
        defined[current] = true;
        if (tess_span_is(keyword, "kd")) read_color(materials[current].color, line);
        for (size_t i = 0; i < TESS_COUNT(MAP_STATEMENTS); i++) {
            if (!tess_span_is(keyword, MAP_STATEMENTS[i].keyword)) continue;
            tess_map_reference *map = &materials[current].maps[MAP_STATEMENTS[i].slot];
            tess_error cause;
            if (!read_map(map, pool, line, &cause))
                return tess_fail(error, cause.status, "line %zu: %s", number, cause.text);
            map->named_in = path;
        }
    }
    return !pool->failed || tess_fail_memory(error);
}

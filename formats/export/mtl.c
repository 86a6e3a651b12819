/* Ramey, Rose and Tyerman, "MTL material format". The height map is left out: it is baked in.
 * Pr, Pm, Ke and norm are the usual additions for physically based materials. */
#include "formats/export/mtl.h"

#include "formats/base/decimal.h"
#include "formats/base/json.h"

#include <stdlib.h>

enum { SUFFIX_ROOM = 32, LONGEST_NAME = 200 };
enum { COLOR, OPACITY, ROUGHNESS, METALNESS, EMISSION, NORMAL, SLOT_COUNT };

static const char *const slot_keys[SLOT_COUNT] = {"map_Kd", "map_d",  "map_Pr",
                                                  "map_Pm", "map_Ke", "norm"};

typedef struct tess_mtl_maps {
    tess_binding slots[SLOT_COUNT];
} mtl_maps;

/* Blanks, '#' and '\' would end the name, start a comment and join lines. */
static char *one_word(tess_pool *pool, const char *name) {
    char *word = TESS_ZEROED(pool, char, LONGEST_NAME + SUFFIX_ROOM);
    if (!name || !*name) name = "material";
    for (size_t at = 0; word && name[at] && at < LONGEST_NAME;) {
        size_t length = tess_utf8_length(name + at);
        if (!length || (unsigned char)name[at] <= ' ' || strchr("#\\\x7f", name[at]))
            word[at++] = '_';
        else at = (size_t)((char *)mempcpy(word + at, name + at, length) - word);
    }
    return word;
}

static int compare_texts(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* If any two names are alike, all gain their number, which no clash survives. */
static const char **unique_names(tess_pool *pool, const tess_asset *asset) {
    size_t count = asset->material_count;
    char **names = TESS_NEW(pool, char *, count);
    for (size_t i = 0; names && i < count; i++) names[i] = one_word(pool, asset->materials[i].name);
    char **sorted = pool->failed ? NULL : tess_pool_copy(pool, names, count, sizeof *names);
    if (!sorted) return NULL;
    qsort(sorted, count, sizeof *sorted, compare_texts);
    bool clash = false;
    for (size_t i = 1; i < count; i++) clash |= strcmp(sorted[i - 1], sorted[i]) == 0;
    for (size_t i = 0; clash && i < count; i++) sprintf(strchr(names[i], 0), "_%zu", i);
    return (const char **)names;
}

/* The OBJ's path with another extension. A line break in the name could not be referred to. */
static const char *neighbour_path(tess_writer *writer, const char *extension) {
    size_t stem = strlen(writer->path);
    if (tess_has_extension(writer->path, ".obj")) stem -= strlen(".obj");
    char *path = TESS_NEW(&writer->pool, char, stem + SUFFIX_ROOM);
    if (!path) return NULL;
    sprintf(path, "%.*s%s", (int)stem, writer->path, extension);
    for (char *at = basename(path); *at; at++)
        if ((unsigned char)*at < ' ' || *at == '\\') *at = '_';
    return path;
}

static void plan_map(tess_mtl *mtl, tess_writer *writer, uint32_t map) {
    if (map == TESS_NO_MAP || mtl->map_paths[map]) return;
    char extension[SUFFIX_ROOM];
    sprintf(extension, ".map%u.png", map);
    mtl->map_paths[map] = neighbour_path(writer, extension);
}

/* Programs differ on whether a factor multiplies its map, so the maps hold the product. */
static mtl_maps maps_of(tess_textures *textures, const tess_material *material) {
    tess_pbr pbr = tess_material_pbr(material);
    mtl_maps maps = {{[COLOR] = material->color,
                      [EMISSION] = tess_material_map(material, TESS_MAP_EMISSION).binding}};
    maps.slots[OPACITY] = tess_opacity_texture(textures, material);
    maps.slots[ROUGHNESS] =
        tess_grey_texture(textures, tess_material_map(material, TESS_MAP_ROUGHNESS), pbr.roughness);
    maps.slots[METALNESS] =
        tess_grey_texture(textures, tess_material_map(material, TESS_MAP_METALNESS), pbr.metalness);
    maps.slots[NORMAL] = tess_normal_texture(textures, material);
    return maps;
}

bool tess_mtl_plan(tess_mtl *mtl, tess_writer *writer, tess_error *error) {
    const tess_asset *asset = writer->desc.asset;
    mtl->path = neighbour_path(writer, ".mtl");
    mtl->names = unique_names(&writer->pool, asset);
    mtl->maps = TESS_NEW(&writer->pool, mtl_maps, asset->material_count);
    mtl->map_paths = TESS_ZEROED(&writer->pool, const char *, tess_most_textures(asset));
    for (size_t m = 0; !writer->pool.failed && m < asset->material_count; m++) {
        if (!tess_material_is_used(writer->desc.mesh, m)) continue;
        mtl->maps[m] = maps_of(&writer->textures, &asset->materials[m]);
        for (size_t slot = 0; slot < SLOT_COUNT; slot++)
            plan_map(mtl, writer, mtl->maps[m].slots[slot].map);
    }
    return !writer->pool.failed || tess_fail_memory(error);
}

void tess_put_neighbour_name(tess_sink *sink, const char *path) {
    const char *name = basename(path);
    if (strchr("- #", *name)) tess_sink_text(sink, "./"); /* else an option, a gap or a comment */
    tess_sink_text(sink, name);
    tess_sink_text(sink, "\n");
}

static void put_numbers(tess_sink *sink, const char *key, const float *values, size_t count) {
    tess_sink_text(sink, key);
    for (size_t i = 0; i < count; i++) {
        tess_sink_text(sink, " ");
        sink->end = tess_decimal_float(tess_sink_room(sink, TESS_DECIMAL_ROOM), values[i]);
    }
}

/* What follows a map's key. */
static void put_map(tess_sink *sink, const tess_mtl *mtl, const tess_binding *binding) {
    const float *t = binding->sampler.transform;
    const tess_wrap *wrap = binding->sampler.wrap;
    if (wrap[0] == TESS_WRAP_CLAMP && wrap[1] == TESS_WRAP_CLAMP)
        tess_sink_text(sink, " -clamp on");
    if (t[0] != 1 || t[4] != 1) put_numbers(sink, " -s", (float[]){t[0], t[4], 1}, 3);
    if (t[2] != 0 || t[5] != 0) put_numbers(sink, " -o", (float[]){t[2], t[5], 0}, 3);
    tess_sink_text(sink, " ");
    tess_put_neighbour_name(sink, mtl->map_paths[binding->map]);
}

static bool is_expressible(const tess_binding *binding) {
    const tess_sampler *sampler = &binding->sampler;
    return sampler->transform[1] == 0 && sampler->transform[3] == 0 &&
           sampler->wrap[0] == sampler->wrap[1] && sampler->wrap[0] != TESS_WRAP_MIRROR;
}

static float opacity_of(const tess_material *material, const tess_pbr *pbr) {
    if (pbr->alpha_mode == TESS_ALPHA_OPAQUE || material->color.map != TESS_NO_MAP) return 1;
    float alpha = material->base_color[3];
    return pbr->alpha_mode == TESS_ALPHA_MASK ? (float)(alpha >= pbr->alpha_cutoff) : alpha;
}

/* Ns is the shininess that Blender turns back into this roughness. */
static void put_factors(tess_sink *sink, const tess_material *material, const tess_pbr *pbr) {
    put_numbers(sink, "\nKd", material->base_color, 3);
    put_numbers(sink, "\nd", (float[]){opacity_of(material, pbr)}, 1);
    float gloss = 1 - pbr->roughness;
    put_numbers(sink, "\nNs", (float[]){roundf(1000 * gloss * gloss)}, 1);
    put_numbers(sink, "\nPr",
                (float[]){tess_has_map(material, TESS_MAP_ROUGHNESS) ? 1 : pbr->roughness}, 1);
    put_numbers(sink, "\nPm",
                (float[]){tess_has_map(material, TESS_MAP_METALNESS) ? 1 : pbr->metalness}, 1);
    put_numbers(sink, "\nKe", pbr->emission, 3);
    tess_sink_text(sink, "\nillum 2\n");
}

static void put_material(tess_sink *sink, const tess_mtl *mtl, const tess_writer *writer,
                         size_t number) {
    const tess_material *material = &writer->desc.asset->materials[number];
    const tess_binding *slots = mtl->maps[number].slots;
    tess_pbr pbr = tess_exported_pbr(material);
    tess_sink_text(sink, "newmtl ");
    tess_sink_text(sink, mtl->names[number]);
    put_factors(sink, material, &pbr);
    bool expressible = true;
    for (size_t slot = 0; slot < SLOT_COUNT; slot++) {
        if (slots[slot].map == TESS_NO_MAP) continue;
        tess_sink_text(sink, slot_keys[slot]);
        put_map(sink, mtl, &slots[slot]);
        expressible &= is_expressible(&slots[slot]);
    }
    if (slots[NORMAL].map != TESS_NO_MAP) { /* the only key under which Blender finds it */
        put_numbers(sink, "map_Bump -bm", &pbr.normal_strength, 1);
        put_map(sink, mtl, &slots[NORMAL]);
    }
    tess_sink_text(sink, "\n");
    if (!expressible)
        tess_warn(writer->desc.notes,
                  "material '%s': MTL cannot rotate or mirror a map, or wrap each axis its own "
                  "way; bake to .glb to keep that",
                  mtl->names[number]);
}

bool tess_mtl_write(const tess_mtl *mtl, tess_writer *writer, tess_error *error) {
    const tess_asset *asset = writer->desc.asset;
    for (size_t i = 0; i < asset->map_count + writer->textures.count; i++)
        if (mtl->map_paths[i] &&
            !tess_file_set_write_image(&writer->files, mtl->map_paths[i],
                                       tess_texture_image(&writer->textures, (uint32_t)i), error))
            return false;
    tess_sink sink;
    if (!tess_check_not_input(mtl->path, writer->desc.input, error) ||
        !tess_sink_open(&sink, &writer->pool, mtl->path, error))
        return false;
    for (size_t m = 0; m < asset->material_count; m++)
        if (tess_material_is_used(writer->desc.mesh, m)) put_material(&sink, mtl, writer, m);
    tess_sink_flush(&sink);
    return tess_file_set_take(&writer->files, &sink.output, error);
}

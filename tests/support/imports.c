#include "tests/support/imports.h"

#include "base/texels.h"

#include <sys/stat.h>

static const char *joined(const tess_notes *notes, bool warnings) {
    const char *text = "";
    for (size_t i = 0; i < notes->count; i++)
        if (notes->items[i].warning == warnings)
            text = text_of("%s%s\n", text, notes->items[i].text);
    return text;
}

imported import_ok(const char *path, const tess_import_options *options) {
    static tess_import *last;
    tess_import_free(last);
    tess_notes notes = {0};
    tess_error error;
    last = tess_import_mesh(path, options, &notes, &error);
    const char *informed = joined(&notes, false), *warned = joined(&notes, true);
    tess_notes_free(&notes);
    assert_ok(last, error);
    return (imported){last, &last->source, last->source.materials, informed, warned};
}

const char *import_error(const char *path, const tess_import_options *options) {
    tess_error error = {0};
    require(!tess_import_mesh(path, options, NULL, &error), "%s was imported", path);
    assert_int_not_equal(error.status, TESS_OK);
    return text_of("%s", error.text);
}

const tess_import_options *choosing(const char *height, const char *normal) {
    tess_material_choice choice = {
        .height = height, .normal = normal, .scale = NAN, .midlevel = NAN};
    tess_import_options options = {
        .choices = tess_pool_copy(test_pool(), &choice, 1, sizeof choice), .choice_count = 1};
    return tess_pool_copy(test_pool(), &options, 1, sizeof options);
}

const char *replaced(const char *text, const char *old, const char *new) {
    const char *done = "";
    for (const char *at = NULL; (at = strstr(text, old)); text = at + strlen(old))
        done = text_of("%s%.*s%s", done, (int)(at - text), text, new);
    return text_of("%s%s", done, text);
}

static const char *deep_path(const char *name) {
    for (const char *slash = name; (slash = strchr(slash, '/')); slash++)
        mkdir(scratch_path(text_of("%.*s", (int)(slash - name), name)), 0777);
    return scratch_path(name);
}

const char *write_deep(const char *name, const char *text) {
    deep_path(name);
    return write_scratch_text(name, text);
}

const char *write_square(const char *name, const char *statements) {
    write_deep(text_of("%s.mtl", name), text_of("newmtl m\n%s\n", statements));
    return write_deep(
        text_of("%s.obj", name),
        text_of("mtllib %s.mtl\nusemtl m\n" SQUARE_VERTICES SQUARE_FACE, basename(name)));
}

const char *write_picture(const char *name, picture_kind kind) {
    uint32_t channels = kind == NORMALS_AND_RAMP ? 4 : kind >= COLORS ? 3 : 1;
    tess_image image = tess_image_new(test_pool(), PICTURE_SIDE, PICTURE_SIDE, channels,
                                      kind == FLOAT_RAMP ? TESS_TEXEL_F32 : TESS_TEXEL_U16);
    for (size_t y = 0; y < PICTURE_SIDE; y++)
        for (size_t x = 0; x < PICTURE_SIDE; x++) {
            float ramp = (float)(x + 4 * y) / 128 - (kind == FLOAT_RAMP ? 0.25f : 0);
            float colors[4] = {ramp, 0.2f, 0};
            float normals[4] = {0.5f, y >= PICTURE_SIDE / 2 ? 0.8f : 0.2f, 0.9f, ramp};
            for (size_t i = 0; i < channels; i++)
                tess_texel_set(&image, (y * PICTURE_SIDE + x) * channels + i,
                               kind >= NORMALS ? normals[i] : colors[i]);
        }
    const char *path = deep_path(name);
    tess_error error;
    assert_ok(tess_image_write(path, &image, &error), error);
    return path;
}

const char *write_gltf(const char *name, const char *members) {
    const float r = sqrtf(0.5f);
    const struct {
        uint32_t indices[6];
        float positions[12], normals[12], uvs[8], half_uvs[8], times[2], turns[8];
        uint16_t joints[16];
        float weights[16], binds[32];
    } data = {{0, 1, 2, 0, 2, 3},
              {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0},
              {r, 0, r, r, 0, r, r, 0, r, r, 0, r},
              {0, 1, 1, 1, 1, 0, 0, 0},
              {0, 1, 0.5f, 1, 0.5f, 0.5f, 0, 0.5f},
              {0, 1},
              {0, 0, 0, 1, 0, 0, r, r},
              {0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0},
              {1, 0, 0, 0, 1, 0, 0, 0, 0.75f, 0.25f, 0, 0, 0.75f, 0.25f, 0, 0},
              {[0] = 1, [5] = 1, [10] = 1, [15] = 1, [16] = 1, [21] = 1, [26] = 1, [31] = 1}};
    enum { SHORT = 5123, INT = 5125, FLOAT = 5126 };
    static const struct {
        int component, count, bytes;
        const char *type;
    } accessors[] = {{INT, 6, 24, "SCALAR"}, {FLOAT, 4, 48, "VEC3"}, {FLOAT, 4, 48, "VEC3"},
                     {FLOAT, 4, 32, "VEC2"}, {FLOAT, 4, 32, "VEC2"}, {FLOAT, 2, 8, "SCALAR"},
                     {FLOAT, 2, 32, "VEC4"}, {SHORT, 4, 32, "VEC4"}, {FLOAT, 4, 64, "VEC4"},
                     {FLOAT, 2, 128, "MAT4"}};
    const char *list = "";
    for (int i = 0, offset = 0; i < (int)TESS_COUNT(accessors); offset += accessors[i++].bytes)
        list = text_of(
            "%s%s{'bufferView':0,'byteOffset':%d,'componentType':%d,'count':%d,'type':'%s'}", list,
            i ? "," : "", offset, accessors[i].component, accessors[i].count, accessors[i].type);
    char *text = tess_pool_text(
        test_pool(),
        text_of("{'asset':{'version':'2.0'},'buffers':[{'uri':'%s.bin','byteLength':%zu}],"
                "'bufferViews':[{'buffer':0,'byteLength':%zu}],'accessors':[%s],%s}",
                name, sizeof data, sizeof data, list, members));
    for (char *quote = text; (quote = strchr(quote, '\''));) *quote = '"';
    write_scratch(text_of("%s.bin", name), &data, sizeof data);
    return write_scratch_text(text_of("%s.gltf", name), text);
}

float sample_at(const tess_texture *texture, float u, float v) {
    require(texture->image, "there is no map");
    float mapped[2];
    tess_sampler_apply(mapped, &texture->sampler, (float[]){u, v});
    return tess_image_sample(texture->image, texture->sampler.wrap, mapped[0], mapped[1]);
}

v3 posed(const tess_source *source, size_t clip, size_t frame, size_t vertex) {
    const tess_skin *skin = source->skin;
    const tess_influence *influence = &skin->influences[vertex];
    v3 stored = v3_load(source->positions + 3 * vertex), sum = {0};
    uint32_t total = 0;
    for (int i = 0; i < 4; i++) {
        assert_in_range(influence->joints[i], 0, skin->joint_count - 1);
        const float *m =
            skin->clips[clip].matrices + 12 * (frame * skin->joint_count + influence->joints[i]);
        v3 moved = {v3_dot(v3_load(m), stored) + m[3], v3_dot(v3_load(m + 4), stored) + m[7],
                    v3_dot(v3_load(m + 8), stored) + m[11]};
        sum = v3_add_scaled(sum, moved, (float)influence->weights[i] / 65535);
        total += influence->weights[i];
    }
    assert_int_equal(total, 65535);
    return sum;
}

void check_bounds(const tess_source *source, v3 low, v3 high) {
    v3 least = v3_load(source->positions), most = least;
    for (size_t i = 0; i < source->vertex_count; i++) {
        least = v3_min(least, v3_load(source->positions + 3 * i));
        most = v3_max(most, v3_load(source->positions + 3 * i));
    }
    require(v3_distance(least, low) + v3_distance(most, high) <= 1e-4f * v3_distance(low, high),
            "the bounds are (%g, %g, %g) to (%g, %g, %g)", least.x, least.y, least.z, most.x,
            most.y, most.z);
}

const tess_role_texture *map_with(const tess_source_material *material, tess_map_role role) {
    const tess_source_material_extension *more = material->extension;
    for (size_t i = 0; more && i < more->map_count; i++)
        if (more->maps[i].role == role) return &more->maps[i];
    require(false, "there is no %s", tess_map_role_name(role));
}

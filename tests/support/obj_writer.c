#include "base/texels.h"
#include "tests/support/meshes.h"

static FILE *create(const char *name) {
    FILE *file = fopen(scratch_path(name), "wb");
    require(file, "cannot create %s", name);
    return file;
}

static void write_pgm(const char *name, const tess_image *image) {
    FILE *file = create(name);
    int most = image->type == TESS_TEXEL_U8 ? UINT8_MAX : UINT16_MAX;
    fprintf(file, "P5\n%u %u\n%d\n", image->width, image->height, most);
    for (size_t y = image->height; y-- > 0;)
        for (size_t x = 0; x < image->width; x++) {
            float sample = tess_texel_get(image, (y * image->width + x) * image->channels);
            int value = (int)lroundf(tess_clamp(sample, 0, 1) * (float)most);
            if (most > UINT8_MAX) putc_unlocked(value >> 8, file);
            putc_unlocked(value & UINT8_MAX, file);
        }
    assert_int_equal(fclose(file), 0);
}

static const char *material_name(const tess_source *source, size_t material) {
    const char *name = source->materials[material].name;
    return name ? name : text_of("material%zu", material);
}

static void write_mtl(const char *name, const tess_source *source) {
    FILE *file = create(text_of("%s.mtl", name));
    for (size_t i = 0; i < source->material_count; i++) {
        const tess_source_material *material = &source->materials[i];
        fprintf(file, "newmtl %s\nKd 0.8 0.8 0.8\n", material_name(source, i));
        if (!material->height.image) continue;
        const char *map = text_of("%s.%zu.pgm", name, i);
        write_pgm(map, material->height.image);
        bool clamp = material->height.sampler.wrap[0] == TESS_WRAP_CLAMP;
        fprintf(file, "disp -mm %.9g %.9g %s%s\n", -material->midlevel * material->scale,
                material->scale, clamp ? "-clamp on " : "", map);
    }
    assert_int_equal(fclose(file), 0);
}

static void write_rows(FILE *file, const char *keyword, const float *values, size_t width,
                       size_t count) {
    for (size_t row = 0; values && row < count; row++) {
        fputs(keyword, file);
        for (const float *x = values + row * width; x < values + (row + 1) * width; x++)
            fprintf(file, " %.9g", *x);
        fputc('\n', file);
    }
}

static void write_face(FILE *file, const tess_source *source, size_t triangle) {
    fputc('f', file);
    for (size_t k = 0; k < 3; k++) {
        uint32_t number = source->indices[3 * triangle + k] + 1;
        fprintf(file, " %u", number);
        if (source->uvs) fprintf(file, "/%u", number);
        if (source->normals) fprintf(file, source->uvs ? "/%u" : "//%u", number);
    }
    fputc('\n', file);
}

const char *write_obj(const char *name, const tess_source *source) {
    FILE *file = create(name);
    if (source->material_count) {
        write_mtl(name, source);
        fprintf(file, "mtllib %s.mtl\n", name);
    }
    write_rows(file, "v", source->positions, 3, source->vertex_count);
    write_rows(file, "vt", source->uvs, 2, source->vertex_count);
    write_rows(file, "vn", source->normals, 3, source->vertex_count);
    for (size_t triangle = 0, current = SIZE_MAX; triangle < source->triangle_count; triangle++) {
        size_t material = source->triangle_materials ? source->triangle_materials[triangle] : 0;
        if (source->material_count && material != current)
            fprintf(file, "usemtl %s\n", material_name(source, material));
        current = material;
        write_face(file, source, triangle);
    }
    assert_int_equal(fclose(file), 0);
    return scratch_path(name);
}

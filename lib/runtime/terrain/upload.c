/* A terrain's textures and its table of quads, whole or by the region. */
#include "base/error.h"
#include "runtime/terrain/terrain.h"

/* A texel of the table in shaders/terrain_quads.glsl. */
typedef struct quad_record {
    float range[2];
    uint32_t has_ground, unused;
} quad_record;

typedef struct texel_format {
    GLint stored;
    GLenum channels, type;
} texel_format;

static texel_format format_of(const tess_image *image) {
    return image->type == TESS_TEXEL_F32 ? (texel_format){GL_R32F, GL_RED, GL_FLOAT}
                                         : (texel_format){GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE};
}

static bool create_texture(GLuint *texture, const tess_image *image, tess_error *error) {
    GLint most = 0;
    glGetIntegerv(GL_MAX_TEXTURE_SIZE, &most);
    if (TESS_MAX(image->width, image->height) > (uint32_t)most)
        return tess_fail(error, TESS_ERROR_LIMIT,
                         "the terrain has an image of %u x %u, and this GPU allows %d a side; "
                         "split the terrain",
                         image->width, image->height, most);
    texel_format format = format_of(image);
    glGenTextures(1, texture);
    tess_gl_bind(0, GL_TEXTURE_2D, *texture);
    glTexImage2D(GL_TEXTURE_2D, 0, format.stored, (GLsizei)image->width, (GLsizei)image->height, 0,
                 format.channels, format.type, NULL);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    return true;
}

static void copy_texels(GLuint texture, const tess_image *image, tess_texel_box box) {
    texel_format format = format_of(image);
    size_t first = ((size_t)box.low[1] * image->width + box.low[0]) * image->channels;
    tess_gl_bind(0, GL_TEXTURE_2D, texture);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, (GLint)image->width);
    glTexSubImage2D(GL_TEXTURE_2D, 0, (GLint)box.low[0], (GLint)box.low[1],
                    (GLsizei)(box.high[0] - box.low[0]), (GLsizei)(box.high[1] - box.low[1]),
                    format.channels, format.type,
                    (const char *)image->texels + first * tess_texel_bytes(image->type));
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 0);
    glGenerateMipmap(GL_TEXTURE_2D);
}

/* The quads that can read a texel of the region: tess_texels_of_quad() reaches up to a texel and a
 * half beyond a quad, and so does tess_texels_of_region() beyond the region. */
static tess_texel_box quads_near(const tess_terrain *terrain, tess_terrain_region region) {
    const uint32_t coarsest[] = {TESS_MIN(terrain->heights.width, terrain->layers.width),
                                 TESS_MIN(terrain->heights.height, terrain->layers.height)};
    for (int axis = 0; axis < 2; axis++) {
        float margin = 3 * terrain->size[axis] / (float)coarsest[axis];
        region.low[axis] -= margin;
        region.high[axis] += margin;
    }
    tess_image lattice = {.width = terrain->columns, .height = terrain->rows};
    return tess_texels_of_region(terrain, &lattice, &region);
}

static void copy_quads(GLuint buffer, const tess_terrain *terrain, tess_texel_box box) {
    glBindBuffer(GL_TEXTURE_BUFFER, buffer);
    quad_record records[TESS_MAX_LATTICE];
    size_t count = box.high[0] - box.low[0];
    for (size_t row = box.low[1]; row < box.high[1]; row++) {
        size_t first = row * terrain->columns + box.low[0];
        for (size_t i = 0; i < count; i++) {
            records[i] = (quad_record){.has_ground = tess_quad_coverage(terrain, first + i) !=
                                                     TESS_COVERAGE_NONE};
            tess_quad_range(records[i].range, terrain, &terrain->heights, 0, first + i);
        }
        glBufferSubData(GL_TEXTURE_BUFFER,
                        (GLintptr)(tess_node_of(terrain, first) * sizeof *records),
                        (GLsizeiptr)(count * sizeof *records), records);
    }
}

static void copy_region(const tess_terrain_renderer *renderer, const tess_terrain *terrain,
                        const tess_terrain_region *region) {
    const float *size = terrain->size;
    tess_terrain_region whole = {{-size[0], -size[1]}, {size[0], size[1]}};
    if (!region) region = &whole;
    copy_texels(renderer->heights, &terrain->heights,
                tess_texels_of_region(terrain, &terrain->heights, region));
    copy_texels(renderer->layers, &terrain->layers,
                tess_texels_of_region(terrain, &terrain->layers, region));
    copy_quads(renderer->quads.buffer, terrain, quads_near(terrain, *region));
}

static void keep_numbers(tess_terrain_renderer *renderer, const tess_terrain *terrain) {
    renderer->terrain = *terrain;
    renderer->terrain.heights.texels = renderer->terrain.layers.texels = NULL;
}

bool tess_terrain_upload(tess_terrain_renderer *renderer, const tess_terrain *terrain,
                         tess_error *error) {
    size_t nodes = tess_node_count(terrain);
    keep_numbers(renderer, terrain);
    tess_gl_begin_upload();
    glGenVertexArrays(1, &renderer->vertex_array);
    bool made = create_texture(&renderer->heights, &terrain->heights, error) &&
                create_texture(&renderer->layers, &terrain->layers, error) &&
                tess_gl_table_create(&renderer->quads, NULL, nodes, GL_DYNAMIC_DRAW, error) &&
                tess_gl_table_create(&renderer->factors, NULL, nodes, GL_DYNAMIC_COPY, error);
    if (made) copy_region(renderer, terrain, NULL);
    return tess_gl_end_upload(made ? error : NULL) && made;
}

static bool is_like(const tess_image *a, const tess_image *b) {
    return a->width == b->width && a->height == b->height;
}

bool tess_terrain_update_region(tess_terrain_renderer *renderer, const tess_terrain *terrain,
                                const tess_terrain_region *region, tess_error *error) {
    const tess_terrain *kept = &renderer->terrain;
    if (!tess_terrain_check_shape(terrain, error)) return false;
    if (terrain->columns != kept->columns || terrain->rows != kept->rows ||
        !is_like(&terrain->heights, &kept->heights) || !is_like(&terrain->layers, &kept->layers))
        return tess_fail(error, TESS_ERROR_INPUT,
                         "the terrain's lattice or images have other sizes than the renderer's; "
                         "create a new renderer");
    if (region && !(region->low[0] <= region->high[0] && region->low[1] <= region->high[1]))
        return tess_fail(error, TESS_ERROR_INPUT, "the region is inside out or not a number");
    keep_numbers(renderer, terrain);
    tess_gl_begin_upload();
    copy_region(renderer, terrain, region);
    return tess_gl_end_upload(error);
}

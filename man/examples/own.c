/* Tessellates a blob with the shaders own.*.glsl and glDrawElements(), and prints each triangle
 * that the GPU made as a line of nine numbers. Run it in the folder of those shaders.
 *
 *     cc own.c $(pkg-config --cflags --libs tesskit epoxy) -o own && ./own urn.tess
 */
#include "context.h"

#include <tesskit/blob.h>

enum { PATCH_SIZE = 18, MOST_TRIANGLES_PER_PATCH = 6 * 8 * 8 / 4 /* at the shaders' top factor */ };

static void attach_shader(GLuint program, GLenum stage, const char *path) {
    char text[8192] = "";
    FILE *file = fopen(path, "r");
    if (!file || !fread(text, 1, sizeof text - 1, file)) die("cannot read the shaders");
    fclose(file);
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, (const char *[]){text}, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

static GLuint use_program(void) {
    GLuint program = glCreateProgram();
    attach_shader(program, GL_VERTEX_SHADER, "own.vert.glsl");
    attach_shader(program, GL_TESS_CONTROL_SHADER, "own.tesc.glsl");
    attach_shader(program, GL_TESS_EVALUATION_SHADER, "own.tese.glsl");
    glTransformFeedbackVaryings(program, 1, (const char *[]){"displaced"}, GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    glUseProgram(program);
    if (glGetError()) die("the shaders do not link");
    return program;
}

static GLuint fill_buffer(GLenum target, const void *data, size_t size) {
    GLuint buffer = 0;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, (GLsizeiptr)size, data, GL_STATIC_DRAW);
    return buffer;
}

static void upload_geometry(const tess_asset *asset) {
    GLuint array = 0;
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    fill_buffer(GL_ARRAY_BUFFER, asset->vertices, asset->vertex_count * sizeof(tess_vertex));
    fill_buffer(GL_ELEMENT_ARRAY_BUFFER, asset->indices,
                (size_t)asset->patch_count * PATCH_SIZE * asset->index_size);
    const size_t offsets[] = {offsetof(tess_vertex, position), offsetof(tess_vertex, normal),
                              offsetof(tess_vertex, direction), offsetof(tess_vertex, uv)};
    for (GLuint i = 0; i < 4; i++) {
        const void *offset = (const void *)offsets[i]; /* NOLINT(performance-no-int-to-ptr) */
        glVertexAttribPointer(i, i < 3 ? 3 : 2, GL_FLOAT, GL_FALSE, sizeof(tess_vertex), offset);
        glEnableVertexAttribArray(i);
    }
}

static void upload_height(GLuint program, const tess_asset *asset, const tess_material *material) {
    static const GLint wraps[] = {GL_REPEAT, GL_CLAMP_TO_EDGE, GL_MIRRORED_REPEAT};
    const tess_sampler *sampler = &material->height.sampler;
    const tess_image *image = &asset->maps[material->height.map].levels[0];
    bool floats = image->type == TESS_TEXEL_F32;
    GLuint texture = 0;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glTexImage2D(GL_TEXTURE_2D, 0, floats ? GL_R32F : GL_R16, (GLsizei)image->width,
                 (GLsizei)image->height, 0, GL_RED, floats ? GL_FLOAT : GL_UNSIGNED_SHORT,
                 image->texels);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, wraps[sampler->wrap[0]]);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, wraps[sampler->wrap[1]]);
    glUniform3fv(glGetUniformLocation(program, "uv_rows"), 2, sampler->transform);
    glUniform1f(glGetUniformLocation(program, "scale"), material->scale);
    glUniform1f(glGetUniformLocation(program, "midlevel"), material->midlevel);
    glUniform1f(glGetUniformLocation(program, "curvature"), asset->curvature);
    glUniform1f(glGetUniformLocation(program, "piece_length"), 8 * material->texel_size);
}

static void draw(const tess_asset *asset) {
    glPatchParameteri(GL_PATCH_VERTICES, PATCH_SIZE);
    glDrawElements(GL_PATCHES, (GLsizei)(asset->patch_count * PATCH_SIZE),
                   asset->index_size == 2 ? GL_UNSIGNED_SHORT : GL_UNSIGNED_INT, NULL);
}

static void print_triangles(const tess_asset *asset) {
    size_t size = sizeof(float[9]) * MOST_TRIANGLES_PER_PATCH * asset->patch_count;
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0,
                     fill_buffer(GL_TRANSFORM_FEEDBACK_BUFFER, NULL, size));
    GLuint query = 0, count = 0;
    glGenQueries(1, &query);
    glEnable(GL_RASTERIZER_DISCARD);
    glBeginQuery(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, query);
    glBeginTransformFeedback(GL_TRIANGLES);
    draw(asset);
    glEndTransformFeedback();
    glEndQuery(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &count);
    const float *numbers = glMapBuffer(GL_TRANSFORM_FEEDBACK_BUFFER, GL_READ_ONLY);
    for (size_t i = 0; i < (size_t)9 * count; i++)
        printf("%.9g%c", (double)numbers[i], i % 9 == 8 ? '\n' : ' ');
}

int main(int argc, char **argv) {
    tess_error error = {.text = "usage: own BLOB"};
    tess_asset *asset = argc == 2 ? tess_blob_load(argv[1], &error) : NULL;
    if (!asset) die(error.text);
    if (asset->layout != TESS_LAYOUT_AEN18 || asset->material_count != 1 ||
        asset->materials[0].height.map == TESS_NO_MAP)
        die("this example takes an aen18 blob with one material, which has a height map");
    open_context();
    upload_geometry(asset);
    upload_height(use_program(), asset, &asset->materials[0]);
    print_triangles(asset);
    tess_asset_free(asset);
    return 0;
}

#include "cli/view/heat_map.h"

#include "base/error.h"
#include "base/pool.h"
#include "base/vec.h"
#include "runtime/gl/gl.h"

#include <tesskit/compare.h>
#include <tesskit/terrain.h>

extern const char tess_shader_heat_vert[], tess_shader_heat_frag[];

#define TRIANGLE_BUDGET 1e6f
#define TRIANGLES_PER_SQUARED_LEVEL 2

static tess_mesh *tessellate(const tess_asset *asset, const tess_shape *shape, tess_error *error) {
    const tess_terrain *terrain = asset->terrain;
    float patches = (float)(terrain ? terrain->columns * terrain->rows : asset->patch_count);
    float level = floorf(sqrtf(TRIANGLE_BUDGET / (TRIANGLES_PER_SQUARED_LEVEL * patches)));
    return tess_bake(
        asset, &(tess_bake_desc){.shape = *shape, .level = tess_clamp(level, 1, TESS_MAX_FACTOR)},
        error);
}

static tess_source source_of(tess_pool *pool, const tess_mesh *mesh) {
    float *positions = TESS_NEW(pool, float, 3 * mesh->vertex_count);
    for (size_t i = 0; positions && i < mesh->vertex_count; i++)
        v3_store(positions + 3 * i, v3_load(mesh->vertices[i].position));
    return (tess_source){mesh->vertex_count, mesh->triangle_count, .positions = positions,
                         .indices = mesh->indices};
}

static void add_attribute(GLuint location, GLint size, size_t stride, size_t offset) {
    glEnableVertexAttribArray(location);
    glVertexAttribPointer(location, size, GL_FLOAT, GL_FALSE, (GLsizei)stride,
                          (const void *)offset); /* NOLINT(performance-no-int-to-ptr) */
}

static void fill_buffer(GLenum target, GLuint buffer, const void *data, size_t size) {
    glBindBuffer(target, buffer);
    glBufferData(target, (GLsizeiptr)size, data, GL_STATIC_DRAW);
}

static void upload(struct view_heat_mesh *drawn, const tess_mesh *mesh, const float *distances) {
    if (!drawn->vertex_array) {
        glGenVertexArrays(1, &drawn->vertex_array);
        glGenBuffers(TESS_COUNT(drawn->buffers), drawn->buffers);
    }
    size_t stride = sizeof *mesh->vertices;
    glBindVertexArray(drawn->vertex_array);
    fill_buffer(GL_ARRAY_BUFFER, drawn->buffers[0], mesh->vertices, mesh->vertex_count * stride);
    add_attribute(0, 3, stride, offsetof(tess_mesh_vertex, position));
    add_attribute(1, 3, stride, offsetof(tess_mesh_vertex, normal));
    fill_buffer(GL_ARRAY_BUFFER, drawn->buffers[1], distances, mesh->vertex_count * sizeof(float));
    add_attribute(2, 1, 0, 0);
    fill_buffer(GL_ELEMENT_ARRAY_BUFFER, drawn->buffers[2], mesh->indices,
                3 * mesh->triangle_count * sizeof *mesh->indices);
    glBindVertexArray(0);
    drawn->triangle_count = mesh->triangle_count;
}

static bool measure_meshes(view_heat_map *map, tess_pool *pool, tess_mesh *const meshes[2],
                           tess_error *error) {
    const tess_source sources[2] = {source_of(pool, meshes[0]), source_of(pool, meshes[1])};
    for (int i = 0; i < 2; i++) {
        float *distances = TESS_NEW(pool, float, sources[i].vertex_count);
        if (pool->failed) return tess_fail_memory(error);
        if (!tess_distances_to_mesh(distances, sources[i].positions, sources[i].vertex_count,
                                    &sources[!i], 0, error))
            return false;
        upload(&map->meshes[i], meshes[i], distances);
    }
    return glGetError() == GL_NO_ERROR ||
           tess_fail(error, TESS_ERROR_GL, "the driver has no room for the heat map");
}

bool view_heat_map_measure(view_heat_map *map, const tess_asset *const assets[2],
                           const tess_shape *shape, tess_error *error) {
    if (!map->program)
        map->program = tess_gl_program(&(tess_program_desc){.vertex = tess_shader_heat_vert,
                                                            .fragment = tess_shader_heat_frag},
                                       error);
    if (!map->program) return false;
    tess_pool pool = {0};
    tess_mesh *meshes[2] = {tessellate(assets[0], shape, error), NULL};
    if (meshes[0]) meshes[1] = tessellate(assets[1], &(tess_shape){0}, error);
    bool done = meshes[1] && measure_meshes(map, &pool, meshes, error);
    for (int i = 0; i < 2; i++) tess_mesh_free(meshes[i]);
    tess_pool_free(&pool);
    return done;
}

void view_heat_map_draw(const view_heat_map *map, int mesh, const tess_draw_desc *desc,
                        float max_distance) {
    GLuint program = map->program;
    glUseProgram(program);
    glUniformMatrix4fv(glGetUniformLocation(program, "u_view"), 1, GL_FALSE, desc->camera.view);
    glUniformMatrix4fv(glGetUniformLocation(program, "u_projection"), 1, GL_FALSE,
                       desc->camera.projection);
    glUniformMatrix4fv(glGetUniformLocation(program, "u_transform"), 1, GL_FALSE, desc->transform);
    glUniform1f(glGetUniformLocation(program, "u_max_distance"), max_distance);
    glBindVertexArray(map->meshes[mesh].vertex_array);
    glDrawElements(GL_TRIANGLES, (GLsizei)(3 * map->meshes[mesh].triangle_count), GL_UNSIGNED_INT,
                   NULL);
    glBindVertexArray(0);
}

void view_heat_map_free(view_heat_map *map) {
    glDeleteProgram(map->program);
    for (int i = 0; i < 2; i++) {
        glDeleteVertexArrays(1, &map->meshes[i].vertex_array);
        glDeleteBuffers(TESS_COUNT(map->meshes[i].buffers), map->meshes[i].buffers);
    }
}

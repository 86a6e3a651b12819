#include "tests/support/sculpts.h"

#include "base/texels.h"

float bumpy_radius(v3 point) {
    v3 at = v3_unit_or(point, (v3){0, 0, 1});
    return 1 + 0.06f * sinf(7 * at.x + 1) * sinf(6 * at.y + 2) * sinf(5 * at.z + 3);
}

tess_source bumpy_ball(uint32_t rings) {
    tess_source ball = sphere_mesh(2 * rings, rings);
    float *positions = (float *)ball.positions;
    for (size_t i = 0; i < ball.vertex_count; i++) {
        v3 at = v3_load(positions + 3 * i);
        v3_store(positions + 3 * i, v3_scale(at, bumpy_radius(at)));
    }
    ball.normals = ball.uvs = NULL;
    return ball;
}

tess_source moved_mesh(tess_source mesh, v3 scale, v3 offset) {
    float *positions = TESS_NEW(test_pool(), float, 3 * mesh.vertex_count);
    for (size_t i = 0; i < mesh.vertex_count; i++) {
        v3 at = v3_load(mesh.positions + 3 * i);
        v3_store(positions + 3 * i,
                 v3_add((v3){at.x * scale.x, at.y * scale.y, at.z * scale.z}, offset));
    }
    mesh.positions = positions;
    mesh.normals = NULL;
    return mesh;
}

static const float *joined_values(const float *a, size_t a_count, const float *b, size_t b_count) {
    if (!a || !b) return NULL;
    float *all = TESS_NEW(test_pool(), float, a_count + b_count);
    memcpy(all, a, a_count * sizeof *a);
    memcpy(all + a_count, b, b_count * sizeof *b);
    return all;
}

tess_source joined_meshes(tess_source a, tess_source b) {
    size_t first = 3 * a.triangle_count, corners = first + 3 * b.triangle_count;
    uint32_t *indices = TESS_NEW(test_pool(), uint32_t, corners);
    for (size_t i = 0; i < corners; i++)
        indices[i] = i < first ? a.indices[i] : b.indices[i - first] + (uint32_t)a.vertex_count;
    return (tess_source){a.vertex_count + b.vertex_count, corners / 3,
                         .positions = joined_values(a.positions, 3 * a.vertex_count, b.positions,
                                                    3 * b.vertex_count),
                         .uvs = joined_values(a.uvs, 2 * a.vertex_count, b.uvs, 2 * b.vertex_count),
                         .indices = indices};
}

const char *write_ply(const char *name, const tess_source *mesh) {
    const char *path = scratch_path(name);
    const float *colors = mesh->extension ? mesh->extension->colors : NULL;
    FILE *stream = fopen(path, "wb");
    require(stream, "cannot write %s", path);
    fprintf(stream,
            "ply\nformat binary_little_endian 1.0\nelement vertex %zu\nproperty float x\n"
            "property float y\nproperty float z\n%selement face %zu\n"
            "property list uchar uint vertex_indices\nend_header\n",
            mesh->vertex_count,
            colors ? "property uchar red\nproperty uchar green\nproperty uchar blue\n" : "",
            mesh->triangle_count);
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        fwrite(mesh->positions + 3 * i, sizeof(float), 3, stream);
        for (size_t c = 0; colors && c < 3; c++)
            fputc((int)(tess_srgb_of(colors[4 * i + c]) * 255 + 0.5f), stream);
    }
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        fputc(3, stream);
        fwrite(mesh->indices + 3 * i, sizeof(uint32_t), 3, stream);
    }
    require(fclose(stream) == 0, "cannot write %s", path);
    return path;
}

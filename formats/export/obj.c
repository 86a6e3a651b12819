/* Wavefront OBJ. It indexes positions apart from normals and UVs, so faces share every `v` line,
 * also across seams and hard edges. A vertex colour follows its position as sRGB, as in MeshLab and
 * Blender. */
#include "formats/export/obj.h"

#include "base/progress.h"
#include "base/texels.h"
#include "formats/base/decimal.h"
#include "formats/export/mtl.h"

enum { LINE_ROOM = 10 * TESS_DECIMAL_ROOM, PROGRESS_FACES = 1 << 16 };

static inline void put_floats(tess_sink *sink, const char *key, const float *values, size_t count) {
    char *at = mempcpy(tess_sink_room(sink, LINE_ROOM), key, strlen(key));
    for (size_t i = 0; i < count; i++) {
        *at++ = ' ';
        at = tess_decimal_float(at, values[i]);
    }
    *at++ = '\n';
    sink->end = at;
}

/* "/N/N": a vertex's UV and its normal have one number. */
static char *put_attributes(char *at, uint32_t number) {
    *at = '/';
    char *second = tess_decimal_count(at + 1, number);
    memmove(second, at, sizeof "/4294967295");
    return second + (second - at);
}

static void put_faces(tess_writer *writer, size_t first, size_t end) {
    const tess_mesh *mesh = writer->desc.mesh;
    for (const uint32_t *face = &mesh->indices[3 * first]; first < end; first++, face += 3) {
        if (first % PROGRESS_FACES == 0) tess_progress_step(first, mesh->triangle_count);
        char *at = tess_sink_room(&writer->sink, LINE_ROOM);
        *at++ = 'f';
        for (size_t corner = 0; corner < 3; corner++) {
            *at++ = ' ';
            at = tess_decimal_count(at, mesh->points[face[corner]] + 1);
            if (!writer->desc.positions_only) at = put_attributes(at, face[corner] + 1);
        }
        *at++ = '\n';
        writer->sink.end = at;
    }
}

static void put_points(tess_writer *writer) {
    for (size_t i = 0; i < writer->desc.mesh->point_count; i++) {
        v3 point = writer->points[i];
        float values[6] = {point.x, point.y, point.z};
        for (size_t c = 0; writer->point_colors && c < 3; c++)
            values[3 + c] = tess_srgb_of((float)writer->point_colors[i][c] / UINT16_MAX);
        put_floats(&writer->sink, "v", values, writer->point_colors ? 6 : 3);
    }
}

bool tess_write_obj(tess_writer *writer, tess_error *error) {
    const tess_mesh *mesh = writer->desc.mesh;
    tess_sink *sink = &writer->sink;
    if (writer->desc.positions_only) {
        put_points(writer);
        put_faces(writer, 0, mesh->triangle_count);
        return true;
    }
    tess_mtl mtl;
    if (!tess_mtl_plan(&mtl, writer, error)) return false;
    tess_sink_text(sink, "mtllib ");
    tess_put_neighbour_name(sink, mtl.path);
    put_points(writer);
    for (size_t i = 0; i < mesh->vertex_count; i++) put_floats(sink, "vt", mesh->vertices[i].uv, 2);
    for (size_t i = 0; i < mesh->vertex_count; i++)
        put_floats(sink, "vn", mesh->vertices[i].normal, 3);
    for (size_t m = 0; m < mesh->material_count; m++) {
        if (!tess_material_is_used(mesh, m)) continue;
        tess_sink_text(sink, "usemtl ");
        tess_sink_text(sink, mtl.names[m]);
        tess_sink_text(sink, "\n");
        put_faces(writer, mesh->material_starts[m], mesh->material_starts[m + 1]);
    }
    return !tess_sink_flush(sink) || tess_mtl_write(&mtl, writer, error);
}

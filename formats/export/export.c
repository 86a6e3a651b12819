#include "formats/export/writers.h"

bool tess_mesh_format_of(tess_mesh_format *format, const char *path) {
    static const char *const extensions[] = {
        [TESS_MESH_PLY] = ".ply", [TESS_MESH_OBJ] = ".obj", [TESS_MESH_GLB] = ".glb"};
    for (*format = 0; *format < TESS_COUNT(extensions); ++*format)
        if (tess_has_extension(path, extensions[*format])) return true;
    return false;
}

static bool gather_points(tess_writer *writer, tess_error *error) {
    const tess_mesh *mesh = writer->desc.mesh;
    writer->points = TESS_ZEROED(&writer->pool, v3, mesh->point_count);
    if (!writer->points) return tess_fail_memory(error);
    for (size_t i = 0; i < mesh->vertex_count; i++)
        writer->points[mesh->points[i]] = v3_load(mesh->vertices[i].position);
    return true;
}

static bool write_format(tess_writer *writer, tess_error *error) {
    tess_mesh_format format = writer->desc.format;
    bool welds = writer->desc.positions_only || format == TESS_MESH_OBJ;
    if (welds && !gather_points(writer, error)) return false;
    if (format == TESS_MESH_OBJ) return tess_write_obj(writer, error);
    if (format == TESS_MESH_GLB) return tess_write_glb(writer, error);
    tess_write_ply(writer);
    return true;
}

bool tess_export_mesh(const char *path, const tess_export_desc *desc, tess_error *error) {
    tess_writer writer = {.desc = *desc, .path = path};
    bool done = tess_check_not_input(path, desc->input, error) &&
                tess_sink_open(&writer.sink, &writer.pool, path, error) &&
                write_format(&writer, error) && tess_sink_commit(&writer.sink, error);
    if (!done) tess_output_discard(&writer.sink.output);
    tess_pool_free(&writer.pool);
    return done;
}

#include "formats/export/export.h"

#include "base/progress.h"
#include "formats/export/glb.h"
#include "formats/export/losses.h"
#include "formats/export/obj.h"
#include "formats/export/ply.h"

bool tess_mesh_format_of(tess_mesh_format *format, const char *path) {
    static const char *const extensions[] = {
        [TESS_MESH_PLY] = ".ply", [TESS_MESH_OBJ] = ".obj", [TESS_MESH_GLB] = ".glb"};
    for (*format = 0; *format < TESS_COUNT(extensions); ++*format)
        if (tess_has_extension(path, extensions[*format])) return true;
    return false;
}

tess_bake_desc_extension tess_export_needs(tess_export_desc *desc) {
    if (desc->positions_only) return (tess_bake_desc_extension){0};
    const tess_asset *asset = desc->asset;
    bool attributes = asset->extension && asset->extension->colors;
    for (size_t m = 0; desc->format == TESS_MESH_GLB && m < asset->material_count; m++)
        attributes |= tess_has_normal_map(&asset->materials[m]);
    return (tess_bake_desc_extension){.attributes = attributes ? &desc->attributes : NULL,
                                      .for_normal_maps = desc->format != TESS_MESH_PLY};
}

static bool gather_points(tess_writer *writer, tess_error *error) {
    const tess_mesh *mesh = writer->desc.mesh;
    writer->points = TESS_ZEROED(&writer->pool, v3, mesh->point_count);
    if (tess_writes_colors(&writer->desc))
        writer->point_colors = TESS_NEW(&writer->pool, const uint16_t *, mesh->point_count);
    if (writer->pool.failed) return tess_fail_memory(error);
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        writer->points[mesh->points[i]] = v3_load(mesh->vertices[i].position);
        if (writer->point_colors)
            writer->point_colors[mesh->points[i]] = writer->desc.attributes[i].color;
    }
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

static bool write_files(tess_writer *writer, tess_error *error) {
    if (!tess_check_not_input(writer->path, writer->desc.input, error) ||
        !tess_sink_open(&writer->sink, &writer->pool, writer->path, error) ||
        !write_format(writer, error))
        return false;
    tess_sink_flush(&writer->sink);
    return tess_file_set_take(&writer->files, &writer->sink.output, error) &&
           tess_file_set_commit(&writer->files, error);
}

bool tess_export_mesh(const char *path, const tess_export_desc *desc, tess_error *error) {
    tess_writer writer = {.desc = *desc, .path = path, .files.input = desc->input};
    writer.textures = (tess_textures){.asset = desc->asset, .pool = &writer.pool};
    tess_progress_stage("writing the mesh");
    bool done = write_files(&writer, error);
    if (done) tess_note_losses(&writer);
    tess_output_discard(&writer.sink.output);
    tess_file_set_free(&writer.files);
    tess_pool_free(&writer.pool);
    return done;
}

bool tess_export_samples(const char *path, const tess_sample *samples, size_t triangle_count,
                         tess_error *error) {
    if (triangle_count > UINT32_MAX / 3)
        return tess_fail(error, TESS_ERROR_LIMIT,
                         "%s: %zu triangles are too many for 32-bit indices; lower the level", path,
                         triangle_count);
    tess_pool pool = {0};
    tess_sink sink;
    bool done = tess_sink_open(&sink, &pool, path, error);
    if (done) {
        tess_write_ply_samples(&sink, samples, (uint32_t)(3 * triangle_count));
        done = tess_sink_commit(&sink, error);
    }
    tess_pool_free(&pool);
    return done;
}

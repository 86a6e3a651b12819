#include "formats/import/reader.h"

#include "base/vec.h"

#include <string.h>
#include <sys/stat.h>

static const float INFINITE_SHARPNESS = 10;

bool tess_allocate_geometry(tess_reader *reader, const tess_geometry_stats *found) {
    tess_scene *scene = &reader->scene;
    tess_pool *pool = &reader->pool;
    if (reader->options->uv_set > 0 && !found->has_uvs)
        return tess_fail(&reader->error, TESS_ERROR_INPUT,
                         "it has no UV set %u: it has %u, and --uv-set counts from 0",
                         reader->options->uv_set, found->uv_sets);
    scene->positions = TESS_NEW(pool, float, 3 * scene->vertex_count);
    if (found->has_normals) scene->normals = TESS_ZEROED(pool, float, 3 * scene->vertex_count);
    if (found->has_uvs) scene->uvs = TESS_ZEROED(pool, float, 2 * scene->vertex_count);
    if (found->has_colors) scene->colors = TESS_NEW(pool, float, 4 * scene->vertex_count);
    for (size_t i = 0; scene->colors && i < 4 * scene->vertex_count; i++) scene->colors[i] = 1;
    if (reader->format != TESS_MESH_GLTF && reader->format != TESS_MESH_STL)
        scene->triangle_polygons = TESS_NEW(pool, uint32_t, scene->triangle_count);
    scene->indices = TESS_NEW(pool, uint32_t, 3 * scene->triangle_count);
    scene->triangle_materials = TESS_NEW(pool, uint16_t, scene->triangle_count);
    scene->lacks_uvs = TESS_ZEROED(pool, bool, scene->triangle_count);
    return !pool->failed || tess_fail_memory(&reader->error);
}

void tess_report_geometry(tess_reader *reader, const tess_geometry_stats *found) {
    tess_notes *notes = &reader->notes;
    const char *path = reader->path;
    if (found->points_and_lines)
        tess_inform(notes, "%s: skipped %zu points and lines", path, found->points_and_lines);
    if (found->polygons)
        tess_inform(notes, "%s: split %zu polygons into triangles", path, found->polygons);
    if (reader->scene.crease_count)
        tess_inform(notes, "%s: has %zu creases, which shape its Catmull-Clark surface", path,
                    reader->scene.crease_count);
    if (found->has_morphs) tess_inform(notes, "%s: skipped its morph targets", path);
    if (found->uv_sets > 1 && !reader->options->uv_set_chosen)
        tess_inform(notes,
                    "%s: has %u UV sets; using the one that each material names, or the first "
                    "(--uv-set chooses)",
                    path, found->uv_sets);
    if (found->bad_uvs)
        tess_warn(notes, "%s: %zu triangles have UVs that are not finite, and count as having none",
                  path, found->bad_uvs);
}

bool tess_check_triangle_count(size_t triangles, size_t points_and_lines, tess_error *error) {
    if (triangles > TESS_MAX_TRIANGLES)
        return tess_fail(error, TESS_ERROR_LIMIT,
                         "it has more than the limit of %u triangles; split or simplify it",
                         TESS_MAX_TRIANGLES);
    if (triangles) return true;
    return tess_fail(error, TESS_ERROR_INPUT, "it has no triangles%s; export it with its faces",
                     points_and_lines ? ", only points or lines" : "");
}

uint32_t tess_find_node(const tess_reader *reader, const struct aiString *name) {
    for (uint32_t i = 0; i < reader->node_count; i++)
        if (strcmp(reader->nodes[i].source->mName.data, name->data) == 0) return i;
    return TESS_NO_NODE;
}

void tess_add_crease(tess_reader *reader, uint32_t a, uint32_t b, float sharpness) {
    tess_scene *scene = &reader->scene;
    if (!(sharpness > 0)) return;
    tess_crease *creases =
        tess_pool_reserve(&reader->pool, scene->creases, &reader->crease_capacity,
                          scene->crease_count + 1, sizeof *creases);
    if (!creases) return;
    scene->creases = creases;
    creases[scene->crease_count++] = (tess_crease){{a, b}, TESS_MIN(sharpness, INFINITE_SHARPNESS)};
}

void tess_add_input(tess_reader *reader, const char *path) {
    size_t before = reader->scene.inputs.count;
    tess_paths_add(&reader->scene.inputs, &reader->pool, path);
    struct stat status;
    if (reader->scene.inputs.count > before && stat(path, &status) == 0)
        tess_child_limits_extend(&reader->limits, (size_t)status.st_size);
}

const char *tess_find_sidecar(tess_reader *reader, const char *name) {
    tess_search search = {&reader->pool, reader->path, NULL, &reader->scene.missing};
    const char *path = tess_search_file(&search, TESS_FILE_SIDECAR, name, reader->path, NULL);
    if (path) tess_add_input(reader, path);
    return path;
}

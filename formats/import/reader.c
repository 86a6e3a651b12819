#include "formats/import/reader.h"

#include <stdarg.h>
#include <string.h>
#include <sys/stat.h>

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
    if (reader->scene.creases.count)
        tess_inform(notes, "%s: has %zu creases, which shape its Catmull-Clark surface", path,
                    reader->scene.creases.count);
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
    size_t place = tess_paths_find(&reader->node_names, name->data);
    return place == TESS_NOT_IN_SET ? TESS_NO_NODE : reader->named_nodes[place];
}

tess_affine tess_bone_offset(const tess_reader *reader, const tess_mesh_instance *instance,
                             const struct aiBone *bone) {
    const tess_affine *geometric = reader->nodes[instance->node].geometric;
    tess_affine offset = tess_affine_of(&bone->mOffsetMatrix);
    return geometric ? tess_affine_product(&offset, geometric) : offset;
}

void tess_drop(tess_reader *reader, const char *format, ...) {
    char text[128];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    tess_paths_add(&reader->dropped, &reader->pool, text);
}

bool tess_allocate_materials(tess_reader *reader, size_t count, size_t embedded_count) {
    tess_scene *scene = &reader->scene;
    if (count > TESS_MAX_MATERIALS)
        return tess_fail(&reader->error, TESS_ERROR_LIMIT, "it has over %u materials; merge some",
                         TESS_MAX_MATERIALS);
    scene->materials = TESS_NEW(&reader->pool, tess_scene_material, count);
    scene->embedded = TESS_ZEROED(&reader->pool, tess_embedded, embedded_count);
    if (!scene->materials || !scene->embedded) return tess_fail_memory(&reader->error);
    scene->material_count = count;
    scene->embedded_count = embedded_count;
    for (size_t i = 0; i < count; i++)
        scene->materials[i] = tess_scene_material_named(TESS_DEFAULT_MATERIAL);
    return true;
}

void tess_warn_of_turned_map(tess_reader *reader, const tess_map_reference *map) {
    tess_warn(&reader->notes,
              "%s: turned '%s' about its centre; programs differ in this, so check how it lies",
              reader->path, map->name);
}

void tess_add_input(tess_reader *reader, const char *path) {
    size_t before = reader->scene.inputs.count;
    tess_paths_add(&reader->scene.inputs, &reader->pool, path);
    struct stat status;
    if (reader->scene.inputs.count > before && stat(path, &status) == 0)
        tess_child_limits_extend(&reader->limits, (size_t)status.st_size);
}

const char *tess_find_sidecar(tess_reader *reader, const char *name) {
    tess_search search = {&reader->pool, reader->path, .missing = &reader->scene.missing};
    const char *path = tess_search_file(&search, TESS_FILE_SIDECAR, name, reader->path, NULL);
    if (path) tess_add_input(reader, path);
    return path;
}

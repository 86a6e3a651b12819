#include "formats/import/reader.h"

bool tess_allocate_geometry(tess_reader *reader, const tess_survey *found) {
    tess_scene *scene = &reader->scene;
    tess_pool *pool = &reader->pool;
    if (reader->options->uv_set > 0 && !found->has_uvs)
        return tess_fail(&reader->error, TESS_ERROR_INPUT,
                         "it has no UV set %u: it has %u, and --uv-set counts from 0",
                         reader->options->uv_set, found->uv_sets);
    scene->positions = TESS_NEW(pool, float, 3 * scene->vertex_count);
    if (found->has_normals) scene->normals = TESS_ZEROED(pool, float, 3 * scene->vertex_count);
    if (found->has_uvs) scene->uvs = TESS_ZEROED(pool, float, 2 * scene->vertex_count);
    scene->indices = TESS_NEW(pool, uint32_t, 3 * scene->triangle_count);
    scene->triangle_materials = TESS_NEW(pool, uint16_t, scene->triangle_count);
    scene->lacks_uvs = TESS_ZEROED(pool, bool, scene->triangle_count);
    return !pool->failed || tess_fail_memory(&reader->error);
}

void tess_report_geometry(tess_reader *reader, const tess_survey *found) {
    tess_notes *notes = &reader->notes;
    const char *path = reader->path;
    if (found->points_and_lines)
        tess_inform(notes, "%s: skipped %zu points and lines", path, found->points_and_lines);
    if (found->polygons)
        tess_inform(notes, "%s: split %zu polygons into triangles", path, found->polygons);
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

static bool supply_uvs(tess_reader *reader) {
    tess_scene *scene = &reader->scene;
    size_t lacking = 0;
    for (size_t i = 0; i < scene->triangle_count; i++) lacking += scene->lacks_uvs[i];
    if (!lacking || !reader->options->box_uvs) return true;
    tess_inform(&reader->notes, "%s: projected UVs from a box onto %zu triangles without any",
                reader->path, lacking);
    return tess_scene_project_uvs(scene, &reader->pool, &reader->error);
}

bool tess_read_scene(tess_reader *reader) {
    const tess_import_options *options = reader->options;
    reader->allowance = tess_allowance_begin(options->timeout);
    if (!tess_load_source(reader) || !tess_read_materials(reader)) return false;
    /* Instances make a small file large, and from here on the stated limits hold. */
    tess_allowance_lift_memory(&reader->allowance);
    if (!(reader->obj ? tess_read_obj_geometry(reader) : tess_read_geometry(reader))) return false;
    bool wants_skin = !reader->obj && !options->geometry_only && !options->no_skin;
    if (wants_skin && !tess_read_skin(reader)) return false;
    return supply_uvs(reader) && (!reader->pool.failed || tess_fail_memory(&reader->error));
}

#include "formats/import/read_scene.h"

#include "formats/import/box_uvs.h"
#include "formats/import/geometry.h"
#include "formats/import/load.h"
#include "formats/import/obj_geometry.h"
#include "formats/import/read_materials.h"
#include "formats/import/skin.h"
#include "formats/import/vertex_colors.h"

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
    reader->limits = tess_child_limits_begin(options->timeout);
    if (!tess_load_source(reader) || !tess_read_materials(reader)) return false;
    /* Instances make a small file large, and from here on the stated limits hold. */
    tess_child_limits_lift_memory(&reader->limits);
    if (!(reader->obj ? tess_read_obj_geometry(reader) : tess_read_geometry(reader))) return false;
    bool wants_skin = !reader->obj && !options->geometry_only && !options->no_skin;
    if (wants_skin && !tess_read_skin(reader)) return false;
    return supply_uvs(reader) && tess_finish_vertex_colors(reader) &&
           (!reader->pool.failed || tess_fail_memory(&reader->error));
}

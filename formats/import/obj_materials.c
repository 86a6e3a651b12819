#include "formats/import/obj_materials.h"

#include "formats/base/text.h"
#include "formats/import/mtl.h"

static bool read_library(tess_reader *reader, const tess_mtl_target *target, const char *path) {
    tess_bytes text;
    if (!tess_file_read(&text, &reader->pool, path, &reader->error)) return false;
    return (tess_text_clean(&text, &reader->pool, &reader->error) &&
            tess_mtl_read(target, &reader->pool, text, path, &reader->error)) ||
           tess_fail_in(&reader->error, path);
}

/* What follows mtllib is one name with spaces or several names; files also get renamed in pairs. */
static void find_libraries(tess_reader *reader, const char *names, tess_paths *paths) {
    const char *path = tess_find_sidecar(reader, names);
    bool found = path != NULL;
    if (path) tess_paths_add(paths, &reader->pool, path);
    tess_span rest = {names, names + (found ? 0 : strlen(names))};
    for (tess_span word; tess_span_length(word = tess_take_word(&rest));) {
        const char *name = tess_span_text(&reader->pool, word);
        path = name && tess_has_extension(name, ".mtl") ? tess_find_sidecar(reader, name) : NULL;
        if (path) tess_paths_add(paths, &reader->pool, path);
        found |= path != NULL;
    }
    if (found) return;
    const char *mesh = tess_base_name(reader->path);
    const char *twin =
        tess_pool_format(&reader->pool, "%.*s.mtl", (int)(strlen(mesh) - strlen(".obj")), mesh);
    path = twin ? tess_find_sidecar(reader, twin) : NULL;
    if (path) tess_paths_add(paths, &reader->pool, path);
    if (path)
        tess_inform(&reader->notes, "%s: read %s for the missing %s", reader->path, path, names);
    else
        tess_warn(&reader->notes, "%s: its material file %s is missing; put it beside the mesh",
                  reader->path, names);
}

bool tess_read_obj_materials(tess_reader *reader) {
    const tess_obj *obj = reader->obj;
    size_t count = obj->materials.count;
    if (!tess_allocate_materials(reader, count, 0)) return false;
    tess_mtl_target target = {&obj->materials, reader->scene.materials,
                              TESS_ZEROED(&reader->pool, bool, count), &reader->dropped};
    if (!target.defined) return tess_fail_memory(&reader->error);
    for (size_t i = 1; i < count; i++) target.materials[i].name = obj->materials.items[i];
    tess_paths paths = {0};
    for (size_t i = 0; i < obj->libraries.count; i++)
        find_libraries(reader, obj->libraries.items[i], &paths);
    for (size_t i = 0; i < paths.count; i++)
        if (!read_library(reader, &target, paths.items[i])) return false;
    for (size_t i = 1; paths.count && i < count; i++)
        if (!target.defined[i])
            tess_warn(&reader->notes, "%s: no material file defines '%s'", reader->path,
                      target.materials[i].name);
    return true;
}

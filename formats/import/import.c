#include "formats/import/import.h"

#include "base/progress.h"
#include "base/vec.h"
#include "formats/import/foreign.h"
#include "formats/import/materials.h"
#include "formats/import/read_scene.h"
#include "formats/import/transfer.h"
#include "formats/import/udim.h"

#include <assimp/cimport.h>
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct result {
    tess_import import; /* first, so that a pointer to it is one to the whole */
    tess_image_cache cache;
    tess_skin skin;
    tess_source_extension extension;
} result;

static void read_in_child(void *reader, tess_pipe *pipe_end) {
    tess_read_scene(reader);
    tess_transfer_result(pipe_end, reader);
}

static bool fail_by_signal(tess_error *error, int number) {
    if (number == TESS_TIMEOUT_SIGNAL)
        return tess_fail(error, TESS_ERROR_LIMIT,
                         "the importer hangs, so the file is probably damaged; export it again, "
                         "or allow more time with --import-timeout");
    return tess_fail(
        error, TESS_ERROR_INPUT,
        "the importer crashed (%s), so the file is probably damaged%s; export it again",
        number ? strsignal(number) : "it gave no answer",
        number == SIGKILL ? " or too large for this machine's memory" : "");
}

/* Decodes the maps that the user named, while the child reads the mesh. Only a lack of memory
 * fails here; all else is met again when they are bound. */
static bool preload(tess_image_cache *cache, const tess_import_options *options,
                    tess_error *error) {
    for (size_t i = 0; i < options->choice_count && !options->geometry_only; i++) {
        const tess_material_choice *choice = &options->choices[i];
        const char *paths[] = {choice->height, choice->color, choice->normal};
        for (size_t j = 0; j < TESS_COUNT(paths); j++) {
            tess_cached_image *entry = NULL;
            tess_error cause;
            if (paths[j] && !tess_is_udim_pattern(paths[j]) &&
                !tess_image_cache_fetch(cache, &entry, &(tess_map_reference){.name = paths[j]},
                                        j == 0 ? options->height_layer : NULL, NULL, &cause) &&
                cause.status == TESS_ERROR_MEMORY)
                return tess_fail(error, cause.status, "%s", cause.text);
        }
    }
    return true;
}

/* Gives a bare "out of memory" its file, its stage and a way out. */
static bool fail_in_stage(tess_error *error, const char *path, const char *stage,
                          const char *way_out) {
    tess_error bare;
    tess_fail_memory(&bare);
    if (strcmp(error->text, bare.text) != 0) return false;
    return tess_fail(error, TESS_ERROR_MEMORY, "%s: out of memory while %s; allow more, or %s",
                     path, stage, way_out);
}

static bool fail_in_maps(tess_error *error, const char *path) {
    return fail_in_stage(error, path, "preparing its maps", "scale them down");
}

static bool fail_in_mesh(tess_error *error, const char *path) {
    if (error->status != TESS_ERROR_MEMORY) tess_explain_foreign_file(path, error);
    fail_in_stage(error, path, "reading the mesh", "split or simplify it");
    size_t length = strlen(path);
    bool is_named = strncmp(error->text, path, length) == 0 && error->text[length] == ':';
    return !is_named && tess_fail_in(error, path);
}

/* Fills the reader's scene from the child. */
static bool read_guarded(tess_reader *reader, tess_image_cache *cache, tess_error *error) {
    tess_pool *pool = cache->search.pool;
    tess_child child;
    if (!tess_child_start(&child, pool, read_in_child, reader, error))
        return tess_fail_in(error, reader->path);
    bool preloaded = preload(cache, reader->options, error);
    if (preloaded) tess_transfer_result(&child.pipe_end, reader);
    int signal_number = tess_child_stop(&child);
    if (!preloaded) return fail_in_maps(error, reader->path);
    for (size_t i = 0; !child.pipe_end.broken && i < reader->notes.count; i++)
        tess_notes_add(cache->notes, reader->notes.items[i].warning, "%s",
                       reader->notes.items[i].text);
    if (pool->failed) tess_fail_memory(error);
    else if (child.pipe_end.broken) fail_by_signal(error, signal_number);
    else if (reader->error.status != TESS_OK) *error = reader->error;
    else return true;
    return fail_in_mesh(error, reader->path);
}

/* Importers seek and open a file more than once, which a pipe does not allow. */
static bool check_paths(const char *path, const char *texture_dir, tess_error *error) {
    struct stat status;
    if (stat(path, &status) != 0 || access(path, R_OK) != 0)
        return tess_fail(error, TESS_ERROR_IO, "%s: cannot read: %s; check the path", path,
                         strerror(errno));
    if (!S_ISREG(status.st_mode))
        return tess_fail(error, TESS_ERROR_IO, "%s: is %s; name a mesh file", path,
                         S_ISDIR(status.st_mode) ? "a folder" : "not a regular file");
    if (status.st_size == 0)
        return tess_fail(error, TESS_ERROR_INPUT, "%s: is empty; export or copy it again", path);
    if (texture_dir && (stat(texture_dir, &status) != 0 || !S_ISDIR(status.st_mode)))
        return tess_fail(error, TESS_ERROR_IO, "%s: no such folder; check --texture-dir",
                         texture_dir);
    return true;
}

static void add_paths(tess_paths *paths, tess_pool *pool, const tess_paths *more) {
    for (size_t i = 0; i < more->count; i++) tess_paths_add(paths, pool, more->items[i]);
}

static bool fill(result *out, const char *path, const tess_import_options *options,
                 tess_notes *notes, tess_error *error) {
    tess_pool *pool = tess_owner_pool(out);
    tess_paths missing_maps = {0};
    out->cache =
        (tess_image_cache){{pool, path, options->texture_dir, &missing_maps}, .notes = notes};
    tess_reader reader = {.path = path, .options = options};
    tess_progress_stage("reading the mesh");
    if (!read_guarded(&reader, &out->cache, error)) return false;

    tess_scene *scene = &reader.scene;
    out->skin = (tess_skin){scene->joint_count, scene->clip_count, scene->influences, scene->clips};
    out->extension = (tess_source_extension){.triangle_polygons = scene->triangle_polygons,
                                             .crease_count = scene->creases.count,
                                             .creases = scene->creases.items,
                                             .units = scene->units,
                                             .colors = scene->colors,
                                             .displacement_mask = scene->mask};
    out->import.source = (tess_source){.vertex_count = scene->vertex_count,
                                       .triangle_count = scene->triangle_count,
                                       .positions = scene->positions,
                                       .normals = scene->normals,
                                       .uvs = scene->uvs,
                                       .indices = scene->indices,
                                       .triangle_materials = scene->triangle_materials,
                                       .skin = scene->influences ? &out->skin : NULL,
                                       .extension = &out->extension};
    tess_binder binder = {options, scene, &out->cache, .error = error};
    tess_progress_stage("reading maps");
    if (!tess_resolve_materials(&out->import.source, &out->import.origins, &binder))
        return fail_in_maps(error, path);

    tess_image_cache_free_unused(&out->cache);
    tess_pool_release(pool, scene->lacks_uvs);
    for (size_t i = 0; i < scene->embedded_count; i++)
        tess_pool_release(pool, (void *)scene->embedded[i].data);
    add_paths(&scene->inputs, pool, &out->cache.read);
    add_paths(&scene->missing, pool, &missing_maps);
    out->import.inputs = scene->inputs.items;
    out->import.input_count = scene->inputs.count;
    out->import.missing = scene->missing.items;
    out->import.missing_count = scene->missing.count;
    out->import.left_out_nodes = scene->left_out_nodes.items;
    out->import.left_out_node_count = scene->left_out_nodes.count;
    out->import.source_units = scene->source_units;
    return !pool->failed || tess_fail_memory(error) || fail_in_maps(error, path);
}

tess_import *tess_import_mesh(const char *path, const tess_import_options *options,
                              tess_notes *notes, tess_error *error) {
    static const tess_import_options defaults = {0};
    tess_error unread;
    if (!options) options = &defaults;
    if (!error) error = &unread;
    if (!check_paths(path, options->texture_dir, error)) return NULL;
    result *out = tess_owner_new(sizeof *out);
    if (out && fill(out, path, options, notes, error)) return &out->import;
    if (!out) {
        tess_fail_memory(error);
        fail_in_mesh(error, path);
    }
    tess_import_free((tess_import *)out);
    return NULL;
}

void tess_import_free(tess_import *import) {
    if (import) tess_image_cache_free(&((result *)import)->cache);
    tess_owner_free(import);
}

bool tess_is_mesh_name(const char *path) {
    /* Assimp reads these too, but they hold motion, or are as often something else. */
    static const char *const others[] = {".bvh", ".csm", ".md5anim", ".md5camera", ".mot",
                                         ".raw", ".uc",  ".vta",     ".xml",       ".zip"};
    if (tess_has_extension(path, ".mesh.xml")) return true;
    for (size_t i = 0; i < TESS_COUNT(others); i++)
        if (tess_has_extension(path, others[i])) return false;
    const char *extension = strrchr(tess_base_name(path), '.');
    return extension && extension[1] && aiIsExtensionSupported(extension);
}

#include "formats/import/import.h"

#include "base/vec.h"
#include "formats/import/materials.h"
#include "formats/import/read_scene.h"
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

#define TRANSFER(pipe_end, items, count)                                                           \
    ((items) = tess_pipe_array(pipe_end, items, count, sizeof *(items)))

static void transfer_paths(tess_pipe *pipe_end, tess_paths *paths) {
    TRANSFER(pipe_end, paths->items, paths->count);
    paths->capacity = paths->count;
    for (size_t i = 0; paths->items && i < paths->count; i++)
        paths->items[i] = tess_pipe_text(pipe_end, paths->items[i]);
}

static void transfer_materials(tess_pipe *pipe_end, tess_scene *scene) {
    TRANSFER(pipe_end, scene->materials, scene->material_count);
    for (size_t i = 0; scene->materials && i < scene->material_count; i++) {
        tess_scene_material *material = &scene->materials[i];
        material->name = tess_pipe_text(pipe_end, material->name);
        for (int slot = 0; slot < TESS_SLOT_COUNT; slot++) {
            material->maps[slot].name = tess_pipe_text(pipe_end, material->maps[slot].name);
            material->maps[slot].named_in = tess_pipe_text(pipe_end, material->maps[slot].named_in);
        }
    }
    TRANSFER(pipe_end, scene->embedded, scene->embedded_count);
    for (size_t i = 0; scene->embedded && i < scene->embedded_count; i++)
        TRANSFER(pipe_end, scene->embedded[i].data, scene->embedded[i].size);
}

static void transfer_scene(tess_pipe *pipe_end, tess_scene *scene) {
    tess_pipe_bytes(pipe_end, scene, sizeof *scene);
    TRANSFER(pipe_end, scene->positions, 3 * scene->vertex_count);
    TRANSFER(pipe_end, scene->normals, 3 * scene->vertex_count);
    TRANSFER(pipe_end, scene->uvs, 2 * scene->vertex_count);
    TRANSFER(pipe_end, scene->colors, 4 * scene->vertex_count);
    TRANSFER(pipe_end, scene->mask, scene->vertex_count);
    TRANSFER(pipe_end, scene->influences, scene->vertex_count);
    TRANSFER(pipe_end, scene->indices, 3 * scene->triangle_count);
    TRANSFER(pipe_end, scene->triangle_materials, scene->triangle_count);
    TRANSFER(pipe_end, scene->triangle_polygons, scene->triangle_count);
    TRANSFER(pipe_end, scene->creases, scene->crease_count);
    TRANSFER(pipe_end, scene->lacks_uvs, scene->triangle_count);
    TRANSFER(pipe_end, scene->clips, scene->clip_count);
    for (size_t i = 0; scene->clips && i < scene->clip_count; i++) {
        tess_clip *clip = &scene->clips[i];
        clip->name = tess_pipe_text(pipe_end, clip->name);
        TRANSFER(pipe_end, clip->matrices, (size_t)clip->frame_count * scene->joint_count * 12);
    }
    transfer_materials(pipe_end, scene);
    transfer_paths(pipe_end, &scene->inputs);
    transfer_paths(pipe_end, &scene->missing);
}

/* The child's whole result: its notes, its error, and without one its scene. */
static void transfer_result(tess_pipe *pipe_end, tess_reader *reader) {
    tess_notes *notes = &reader->notes;
    tess_pipe_bytes(pipe_end, notes, sizeof *notes);
    TRANSFER(pipe_end, notes->items, notes->count);
    for (size_t i = 0; notes->items && i < notes->count; i++)
        notes->items[i].text = tess_pipe_text(pipe_end, notes->items[i].text);
    tess_pipe_bytes(pipe_end, &reader->error, sizeof reader->error);
    if (reader->error.status == TESS_OK) transfer_scene(pipe_end, &reader->scene);
}

static void read_in_child(void *reader, tess_pipe *pipe_end) {
    tess_read_scene(reader);
    transfer_result(pipe_end, reader);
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

/* Decodes the maps that the user named. What goes wrong here is met again when they are bound. */
static void preload(tess_image_cache *cache, const tess_import_options *options) {
    for (size_t i = 0; i < options->choice_count && !options->geometry_only; i++) {
        const tess_material_choice *choice = &options->choices[i];
        const char *paths[] = {choice->height, choice->color, choice->normal};
        for (size_t j = 0; j < TESS_COUNT(paths); j++) {
            tess_cached_image *entry = NULL;
            tess_error error;
            if (paths[j] && !tess_is_udim_pattern(paths[j]) &&
                !tess_image_cache_fetch(cache, &entry, paths[j], &(tess_map_reference){0}, NULL,
                                        &error))
                cache->search.pool->failed |= error.status == TESS_ERROR_MEMORY;
        }
    }
}

/* Fills the reader's scene from the child. The error does not name the mesh. */
static bool read_guarded(tess_reader *reader, tess_image_cache *cache, tess_error *error) {
    tess_pool *pool = cache->search.pool;
    tess_child child;
    if (!tess_child_start(&child, pool, read_in_child, reader, error)) return false;
    preload(cache, reader->options);
    transfer_result(&child.pipe_end, reader);
    int signal_number = tess_child_stop(&child);
    if (pool->failed) return tess_fail_memory(error);
    if (child.pipe_end.broken) return fail_by_signal(error, signal_number);
    for (size_t i = 0; i < reader->notes.count; i++)
        tess_notes_add(cache->notes, reader->notes.items[i].warning, "%s",
                       reader->notes.items[i].text);
    return reader->error.status == TESS_OK ||
           tess_fail(error, reader->error.status, "%s", reader->error.text);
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
    if (!read_guarded(&reader, &out->cache, error)) return tess_fail_in(error, path);

    tess_scene *scene = &reader.scene;
    out->skin = (tess_skin){scene->joint_count, scene->clip_count, scene->influences, scene->clips};
    out->extension = (tess_source_extension){.triangle_polygons = scene->triangle_polygons,
                                             .crease_count = scene->crease_count,
                                             .creases = scene->creases,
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
    if (!tess_resolve_materials(&out->import.source, &out->import.origins, &binder)) return false;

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
    return !pool->failed || tess_fail_memory(error);
}

tess_import *tess_import_mesh(const char *path, const tess_import_options *options,
                              tess_notes *notes, tess_error *error) {
    static const tess_import_options defaults = {0};
    tess_error unread;
    if (!options) options = &defaults;
    if (!error) error = &unread;
    if (!check_paths(path, options->texture_dir, error)) return NULL;
    result *out = tess_owner_new(sizeof *out);
    if (!out) tess_fail_memory(error);
    else if (fill(out, path, options, notes, error)) return &out->import;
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

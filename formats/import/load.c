/* Running Assimp on files that it is handed one by one. It never learns the mesh's folder, so no
 * name in the result can depend on that. */
#include "formats/import/load.h"

#include "base/vec.h"
#include "formats/base/text.h"
#include "formats/import/complete.h"

#include <assimp/cfileio.h>
#include <assimp/cimport.h>
#include <sys/stat.h>

typedef struct file_system {
    struct aiFileIO calls; /* first, so that a pointer to it is one to the whole */
    tess_reader *reader;
    const char *name;    /* what Assimp calls the mesh */
    tess_bytes content;  /* what it reads in the mesh's place, unless the data is NULL */
    const char *unfound; /* the last file that it asked for in vain */
} file_system;

typedef struct open_file {
    struct aiFile calls; /* likewise */
    FILE *stream;
    size_t size;
} open_file;

static FILE *stream_of(struct aiFile *file) {
    return ((open_file *)file)->stream;
}

static size_t file_read(struct aiFile *file, char *data, size_t size, size_t count) {
    return fread(data, size, count, stream_of(file));
}

static size_t file_tell(struct aiFile *file) {
    return (size_t)ftello(stream_of(file));
}

static size_t file_size(struct aiFile *file) {
    return ((open_file *)file)->size;
}

static enum aiReturn file_seek(struct aiFile *file, size_t offset, enum aiOrigin origin) {
    int whence = origin == aiOrigin_SET ? SEEK_SET : origin == aiOrigin_CUR ? SEEK_CUR : SEEK_END;
    return fseeko(stream_of(file), (off_t)offset, whence) ? aiReturn_FAILURE : aiReturn_SUCCESS;
}

static void file_close(struct aiFileIO *calls, struct aiFile *file) {
    fclose(stream_of(file));
    tess_pool_release(&((file_system *)calls)->reader->pool, file);
}

static size_t size_on_disk(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 ? (size_t)status.st_size : 0;
}

static struct aiFile *file_open(struct aiFileIO *calls, const char *name, const char *mode) {
    file_system *system = (file_system *)calls;
    tess_reader *reader = system->reader;
    bool is_mesh = strcmp(name, system->name) == 0;
    const char *path = is_mesh ? reader->path : tess_find_sidecar(reader, name);
    if (!path) system->unfound = tess_pool_text(&reader->pool, tess_base_name(name));
    open_file *file = path && *mode == 'r' ? TESS_NEW(&reader->pool, open_file, 1) : NULL;
    if (!file) return NULL;
    tess_bytes content = is_mesh ? system->content : (tess_bytes){0};
    *file = (open_file){.calls = {.ReadProc = file_read,
                                  .TellProc = file_tell,
                                  .FileSizeProc = file_size,
                                  .SeekProc = file_seek},
                        .stream = content.data ? fmemopen(content.data, content.size, "rb")
                                               : fopen(path, "rbe"),
                        .size = content.data ? content.size : size_on_disk(path)};
    return file->stream ? &file->calls : NULL;
}

static bool load_obj(tess_reader *reader) {
    tess_bytes text;
    tess_obj *obj = reader->obj = TESS_NEW(&reader->pool, tess_obj, 1);
    if (!obj) return tess_fail_memory(&reader->error);
    if (!tess_file_read(&text, &reader->pool, reader->path, &reader->error) ||
        !tess_text_clean(&text, &reader->pool, &reader->error) ||
        !tess_obj_read(obj, &reader->pool, text, &reader->error))
        return false;
    tess_pool_release(&reader->pool, text.data);
    if (obj->surfaces)
        tess_warn(&reader->notes, "%s: skipped %zu free-form surfaces; export them as polygons",
                  reader->path, obj->surfaces);
    if (obj->has_dangling_uvs)
        tess_warn(&reader->notes, "%s: its faces number their UVs, but it has no 'vt' lines",
                  reader->path);
    if (obj->may_be_cut_short)
        tess_warn(&reader->notes,
                  "%s: may be cut short: its last line has no end, and some vertices have no face",
                  reader->path);
    return tess_check_triangle_count(obj->triangles, obj->points_and_lines, &reader->error);
}

static bool starts_with_mark(const char *path) {
    uint8_t start[4];
    FILE *stream = fopen(path, "rbe");
    if (!stream) return false;
    size_t size = fread(start, 1, sizeof start, stream);
    fclose(stream);
    return tess_text_has_mark(start, size);
}

/* Reads the mesh into `content` if it is to be checked or decoded before Assimp sees it. */
static bool prepare(tess_reader *reader, tess_bytes *content) {
    const char *path = reader->path;
    if (!tess_can_check_complete(path) && !starts_with_mark(path)) return true;
    if (!tess_file_read(content, &reader->pool, path, &reader->error)) return false;
    bool binary = tess_has_extension(path, ".stl") && tess_is_binary_stl(*content);
    return (binary || tess_text_decode(content, &reader->pool, &reader->error)) &&
           tess_check_complete(*content, path, &reader->error);
}

static bool fail_to_import(const file_system *system) {
    tess_error *error = &system->reader->error;
    const char *cause = aiGetErrorString();
    int length = (int)strcspn(cause, "\r\n");
    while (length && (cause[length - 1] == '.' || cause[length - 1] == ' ')) length--;
    if (system->reader->pool.failed) return tess_fail_memory(error);
    if (strstr(cause, "bad_alloc") || strstr(cause, "bad_array_new_length"))
        return tess_fail(error, TESS_ERROR_MEMORY,
                         "the importer ran out of memory; unless the mesh is very large, the file "
                         "is damaged: export it again");
    if (strstr(cause, "No suitable reader"))
        return tess_fail(error, TESS_ERROR_INPUT,
                         "not a mesh in a known format, or damaged; export it as glTF, FBX or OBJ");
    if (system->unfound && *system->unfound && strstr(cause, system->unfound))
        return tess_fail(error, TESS_ERROR_IO, "it needs the file %s; put that beside it",
                         system->unfound);
    return tess_fail(error, TESS_ERROR_INPUT,
                     "cannot be imported (%.*s); it may be cut short or damaged: export it again",
                     length, cause);
}

static tess_mesh_format format_of(const char *path) {
    static const struct {
        const char *extension;
        tess_mesh_format format;
    } formats[] = {{".obj", TESS_MESH_OBJ},  {".fbx", TESS_MESH_FBX}, {".gltf", TESS_MESH_GLTF},
                   {".glb", TESS_MESH_GLTF}, {".ply", TESS_MESH_PLY}, {".stl", TESS_MESH_STL}};
    for (size_t i = 0; i < TESS_COUNT(formats); i++)
        if (tess_has_extension(path, formats[i].extension)) return formats[i].format;
    return TESS_MESH_OTHER;
}

bool tess_load_source(tess_reader *reader) {
    file_system system = {
        {file_open, file_close, NULL}, reader, .name = tess_base_name(reader->path)};
    tess_add_input(reader, reader->path);
    reader->format = format_of(reader->path);
    if (reader->format == TESS_MESH_OBJ) return load_obj(reader);
    if (!prepare(reader, &system.content)) return false;
    /* No post-processing: it is slow, and what is needed of it is done with more care later. */
    reader->source = aiImportFileEx(system.name, 0, &system.calls);
    tess_pool_release(&reader->pool, system.content.data);
    return reader->source || fail_to_import(&system);
}

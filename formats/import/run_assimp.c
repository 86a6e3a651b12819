#include "formats/import/run_assimp.h"

#include "base/vec.h"

#include <assimp/cfileio.h>
#include <assimp/cimport.h>
#include <assimp/config.h>
#include <string.h>
#include <sys/stat.h>

typedef struct file_system {
    struct aiFileIO calls; /* first, so that a pointer to it is one to the whole */
    tess_reader *reader;
    tess_memory_file mesh;
    const tess_memory_file *sidecar;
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
    const tess_memory_file *given = strcmp(name, system->mesh.name) == 0 ? &system->mesh : NULL;
    if (system->sidecar && strcmp(name, system->sidecar->name) == 0) given = system->sidecar;
    const char *path = given ? reader->path : tess_find_sidecar(reader, name);
    if (!path) system->unfound = tess_pool_text(&reader->pool, tess_base_name(name));
    open_file *file = path && *mode == 'r' ? TESS_NEW(&reader->pool, open_file, 1) : NULL;
    if (!file) return NULL;
    tess_bytes content = given ? given->content : (tess_bytes){0};
    *file = (open_file){.calls = {.ReadProc = file_read,
                                  .TellProc = file_tell,
                                  .FileSizeProc = file_size,
                                  .SeekProc = file_seek},
                        .stream = content.data ? fmemopen(content.data, content.size, "rb")
                                               : fopen(path, "rbe"),
                        .size = content.data ? content.size : size_on_disk(path)};
    return file->stream ? &file->calls : NULL;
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

/* Of an FBX file, Assimp reads only the nodes' tree, the meshes and their skins. */
static struct aiPropertyStore *make_settings(void) {
    static const char *const switched_off[] = {
        AI_CONFIG_IMPORT_FBX_PRESERVE_PIVOTS, AI_CONFIG_IMPORT_FBX_READ_ANIMATIONS,
        AI_CONFIG_IMPORT_FBX_READ_TEXTURES, AI_CONFIG_IMPORT_FBX_READ_CAMERAS,
        AI_CONFIG_IMPORT_FBX_READ_LIGHTS};
    struct aiPropertyStore *settings = aiCreatePropertyStore();
    for (size_t i = 0; i < TESS_COUNT(switched_off); i++)
        aiSetImportPropertyInteger(settings, switched_off[i], 0);
    return settings;
}

bool tess_run_assimp(tess_reader *reader, tess_memory_file mesh, const tess_memory_file *sidecar) {
    file_system system = {{file_open, file_close, NULL}, reader, mesh, .sidecar = sidecar};
    struct aiPropertyStore *settings = make_settings();
    /* No post-processing: it is slow, and what is needed of it is done with more care later. */
    reader->source = aiImportFileExWithProperties(mesh.name, 0, &system.calls, settings);
    aiReleasePropertyStore(settings);
    return reader->source || fail_to_import(&system);
}

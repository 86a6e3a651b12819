#include "formats/import/search.h"

#include "formats/base/text.h"

#include <ctype.h>
#include <dirent.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <utf8proc.h>

typedef struct lookup {
    const tess_search *search;
    tess_paths *tried;
    tess_paths tried_below; /* in the folders under `texture_dir` */
    tess_pool scratch;
    const char *found;
} lookup;

static void append(tess_paths *paths, tess_pool *pool, const char *path) {
    const char **items =
        tess_pool_reserve(pool, paths->items, &paths->capacity, paths->count + 1, sizeof *items);
    if (items) paths->items = items;
    if (items && path) items[paths->count++] = path;
}

char *tess_pool_format(tess_pool *pool, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = TESS_NEW(pool, char, size);
    va_start(arguments, format);
    if (text) vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

const char *tess_base_name(const char *path) {
    const char *base = path;
    for (const char *at = path; *at; at++)
        if (*at == '/' || *at == '\\') base = at + 1;
    return base;
}

/* A folder is "" or ends in a slash, so that a name can be put straight after it. */
static const char *folder_of(lookup *h, const char *path) {
    const char *slash = strrchr(path, '/');
    const char *folder = tess_span_text(&h->scratch, (tess_span){path, slash ? slash + 1 : path});
    return folder ? folder : "";
}

static bool is_kind(const char *path, mode_t kind) {
    struct stat status;
    return stat(path, &status) == 0 && (status.st_mode & S_IFMT) == kind;
}

/* Equal for names that differ only in letter case, encoding, or how accents are composed. */
static const char *folded(lookup *h, const char *name) {
    const char *utf8 = tess_text_to_utf8(&h->scratch, name);
    utf8proc_uint8_t *mapped = utf8 ? utf8proc_NFKC_Casefold((const utf8proc_uint8_t *)utf8) : NULL;
    const char *kept = mapped ? tess_pool_text(&h->scratch, (const char *)mapped) : NULL;
    free(mapped);
    return kept ? kept : name;
}

static int compare_paths(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Sorted, because the order on disk differs between copies of a folder. */
static tess_paths list_folder(lookup *h, const char *folder) {
    tess_paths names = {0};
    DIR *stream = opendir(*folder ? folder : ".");
    for (const struct dirent *entry = NULL; stream && (entry = readdir(stream));)
        append(&names, &h->scratch, tess_pool_text(&h->scratch, entry->d_name));
    if (stream) closedir(stream);
    if (names.count) qsort(names.items, names.count, sizeof *names.items, compare_paths);
    return names;
}

/* The entry of `folder` that is of `kind` and called `name`, exactly or else loosely, or NULL. */
static const char *match_entry(lookup *h, const char *folder, const char *name, mode_t kind) {
    const char *slash = kind == S_IFDIR ? "/" : "";
    const char *path = tess_pool_format(&h->scratch, "%s%s%s", folder, name, slash);
    if (!path || is_kind(path, kind)) return path;
    tess_paths entries = list_folder(h, folder);
    const char *wanted = folded(h, name);
    for (size_t i = 0; i < entries.count; i++) {
        if (strcmp(folded(h, entries.items[i]), wanted) != 0) continue;
        path = tess_pool_format(&h->scratch, "%s%s%s", folder, entries.items[i], slash);
        if (!path || is_kind(path, kind)) return path;
    }
    return NULL;
}

static void record_miss(lookup *h, const char *path) {
    tess_paths_add(h->search->missing, h->search->pool, path);
    if (h->tried) tess_paths_add(h->tried, h->search->pool, path);
}

static const char *match_path(lookup *h, const char *folder, const char *relative) {
    for (const char *slash = NULL; folder && (slash = strchr(relative, '/'));
         relative = slash + 1) {
        const char *name = tess_span_text(&h->scratch, (tess_span){relative, slash});
        folder = name ? match_entry(h, folder, name, S_IFDIR) : NULL;
    }
    return folder ? match_entry(h, folder, relative, S_IFREG) : NULL;
}

static void try_in(lookup *h, const char *folder, const char *relative) {
    if (h->found || !folder) return;
    const char *exact = tess_pool_format(&h->scratch, "%s%s", folder, relative);
    if (!exact) return;
    h->found = match_path(h, folder, relative);
    if (!h->found || strcmp(h->found, exact) != 0) record_miss(h, exact);
}

static bool has_drive(const char *name) {
    return *name && strncmp(name + 1, ":/", 2) == 0;
}

/* Tries "a/b/c.png", then "b/c.png", then "c.png". */
static void try_tails(lookup *h, const char *folder, const char *name) {
    for (const char *tail = name; tail; tail = strchr(tail, '/')) {
        tail += *tail == '/';
        if (!has_drive(tail)) try_in(h, folder, tail);
    }
}

/* Breadth first, so that the shallowest wins. Links to folders are not followed. */
static void try_below(lookup *h, const char *top, const char *base) {
    tess_paths folders = {0};
    append(&folders, &h->scratch, top);
    for (size_t next = 0; next < folders.count && !h->found; next++) {
        const char *folder = folders.items[next];
        h->found = match_entry(h, folder, base, S_IFREG);
        append(&h->tried_below, &h->scratch, tess_pool_format(&h->scratch, "%s%s", folder, base));
        tess_paths entries = list_folder(h, folder);
        for (size_t i = 0; i < entries.count; i++) {
            const char *path = tess_pool_format(&h->scratch, "%s%s", folder, entries.items[i]);
            struct stat status;
            if (path && *entries.items[i] != '.' && !lstat(path, &status) &&
                S_ISDIR(status.st_mode))
                append(&folders, &h->scratch, tess_pool_format(&h->scratch, "%s/", path));
        }
    }
}

static void try_texture_dir(lookup *h, const char *name) {
    const char *given = h->search->texture_dir;
    if (!given) return;
    const char *folder =
        tess_pool_format(&h->scratch, "%s%s", given, tess_has_extension(given, "/") ? "" : "/");
    try_tails(h, folder, name);
    try_below(h, folder, tess_base_name(name));
}

/* Where exporters and asset shops put the textures. */
static void try_customary_folders(lookup *h, const char *base) {
    const char *mesh = h->search->mesh, *folder = folder_of(h, mesh);
    const char *stem = mesh + strlen(folder), *dot = strrchr(stem, '.');
    int length = (int)(dot ? (size_t)(dot - stem) : strlen(stem));
    const char *places[] = {tess_pool_format(&h->scratch, "%.*s.fbm/%s", length, stem, base),
                            tess_pool_format(&h->scratch, "textures/%s", base),
                            tess_pool_format(&h->scratch, "../textures/%s", base)};
    for (size_t i = 0; i < sizeof places / sizeof *places; i++)
        if (places[i]) try_in(h, folder, places[i]);
}

static void try_everywhere(lookup *h, tess_file_kind kind, const char *name, const char *named_in) {
    const char *folder = folder_of(h, named_in);
    if (*name == '/') try_in(h, "/", name + 1);
    else if (!has_drive(name)) try_in(h, folder, name);
    if (kind == TESS_FILE_TEXTURE) try_texture_dir(h, name);
    try_tails(h, folder, name);
    if (strcmp(named_in, h->search->mesh) != 0) try_tails(h, folder_of(h, h->search->mesh), name);
    if (kind == TESS_FILE_TEXTURE) try_customary_folders(h, tess_base_name(name));
}

/* Leaves single forward slashes, and no quotes, "file://" or "./". */
static char *normalized_path(tess_pool *pool, const char *name) {
    name += *name == '"';
    if (strncasecmp(name, "file://", strlen("file://")) == 0) name += strlen("file://");
    /* Blender starts a relative path with two slashes, and Windows a server's name. */
    if (strspn(name, "/\\") == 2) name += 2;
    char *path = tess_pool_text(pool, name), *out = path;
    if (!path) return NULL;
    for (const char *in = name; *in; in++) {
        bool slash = *in == '/' || *in == '\\', after_slash = out > path && out[-1] == '/';
        if (*in == '.' && (in[1] == '/' || in[1] == '\\') && (after_slash || out == path)) in++;
        else if (slash && !after_slash) *out++ = '/';
        else if (!slash && (*in != '"' || in[1])) *out++ = *in;
    }
    *out = 0;
    return path;
}

/* glTF and Collada write a space as "%20". Returns whether there was any such escape. */
static bool decode_uri(char *name) {
    char *out = name;
    const char *in = name;
    while (*in) {
        bool escape = *in == '%' && isxdigit((uint8_t)in[1]) && isxdigit((uint8_t)in[2]);
        if (escape) *out++ = (char)strtol((char[]){in[1], in[2], 0}, NULL, 16);
        else *out++ = *in;
        in += escape ? 3 : 1;
    }
    *out = 0;
    return out != in;
}

static const char *finish(lookup *h, tess_pool *pool) {
    const char *found = h->found ? tess_pool_text(pool, h->found) : NULL;
    pool->failed |= h->scratch.failed;
    tess_pool_free(&h->scratch);
    return found;
}

const char *tess_search_file(const tess_search *search, tess_file_kind kind, const char *name,
                             const char *named_in, tess_paths *tried) {
    lookup h = {.search = search, .tried = tried};
    char *path = strlen(name) < PATH_MAX ? normalized_path(&h.scratch, name) : NULL;
    struct stat status;
    if (kind == TESS_FILE_FROM_OPTION && stat(name, &status) == 0) {
        h.found = name;
    } else if (kind == TESS_FILE_FROM_OPTION) {
        record_miss(&h, name);
        if (path) try_texture_dir(&h, path);
    } else if (path) {
        try_everywhere(&h, kind, path, named_in);
        if (!h.found && decode_uri(path)) try_everywhere(&h, kind, path, named_in);
    }
    for (size_t i = 0; !h.found && i < h.tried_below.count; i++)
        tess_paths_add(search->missing, search->pool, h.tried_below.items[i]);
    return finish(&h, search->pool);
}

const char *tess_search_loosely(tess_pool *pool, const char *path) {
    lookup h = {0};
    h.found = *path == '/' ? match_path(&h, "/", path + 1) : match_path(&h, "", path);
    return finish(&h, pool);
}

#include "cli/batch/batch.h"
#include "cli/batch/state.h"

#include <dirent.h>
#include <errno.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <wchar.h>
#include <wctype.h>

/* a/b.obj and ../a/b.obj give a/b.tess; an absolute path keeps only its file name. */
static const char *output_for(tess_pool *pool, const char *mesh) {
    bool escapes = false;
    const char *path =
        batch_need(tess_path_within(pool, *mesh == '/' ? strrchr(mesh, '/') : mesh, &escapes));
    const char *dot = strrchr(path, '.');
    size_t stem = dot && !strchr(dot, '/') ? (size_t)(dot - path) : strlen(path);
    return batch_text(pool, "%.*s.tess", (int)stem, path);
}

static batch_asset *add_asset(batch *work, const char *mesh, const cli_pack_settings *settings) {
    tess_pool *pool = &work->run->pool;
    work->assets = batch_need(tess_pool_reserve(pool, work->assets, &work->capacity,
                                                work->count + 1, sizeof *work->assets));
    batch_asset *asset = &work->assets[work->count++];
    *asset = (batch_asset){.mesh = mesh,
                           .output = output_for(pool, mesh),
                           .settings = *settings,
                           .status = BATCH_PENDING};
    return asset;
}

/* Saved maps are named after the cage, and cages in different folders may share a name. */
static void separate_saved_maps(batch_asset *asset, tess_pool *pool, const char *shared) {
    const char **folder = &asset->settings.sculpt.save_maps;
    if (!shared || *folder != shared) return;
    int stem = (int)(strlen(asset->output) - strlen(".tess"));
    *folder = batch_join(pool, shared, batch_text(pool, "%.*s", stem, asset->output));
}

typedef struct folded_name {
    const wchar_t *letters;
    batch_asset *asset;
} folded_name;

static const wchar_t *folded(tess_pool *pool, const char *name) {
    wchar_t *letters = batch_need(TESS_ZEROED(pool, wchar_t, strlen(name) + 1));
    for (wchar_t *letter = letters; *name; letter++) {
        int length = mbtowc(letter, name, strlen(name));
        *letter = length > 0 ? (wchar_t)towlower((wint_t)*letter) : -(unsigned char)*name;
        name += length > 0 ? length : 1;
    }
    return letters;
}

static int by_letters(const void *a, const void *b) {
    const folded_name *first = a, *second = b;
    int order = wcscmp(first->letters, second->letters);
    return order ? order : (first->asset > second->asset) - (first->asset < second->asset);
}

static void fail_collision(tess_pool *pool, batch_asset *asset, const batch_asset *other) {
    bool same = strcmp(asset->output, other->output) == 0;
    batch_fail(asset,
               batch_text(pool,
                          "%s: its output %s collides with that of %s%s; rename one, or give "
                          "it another \"output\" in a manifest",
                          asset->mesh, asset->output, other->mesh,
                          same ? "" : " wherever letter case is ignored"));
}

/* Neither side of a collision is built, since any choice would be a guess. Letter case does not
 * tell names apart on the systems that games ship to. */
static void fail_collisions(batch *work) {
    tess_pool scratch = {0};
    locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL), previous = uselocale(unicode);
    folded_name *names = batch_need(TESS_NEW(&scratch, folded_name, work->count));
    for (size_t i = 0; i < work->count; i++)
        names[i] = (folded_name){folded(&scratch, work->assets[i].output), &work->assets[i]};
    uselocale(previous);
    if (unicode) freelocale(unicode);
    qsort(names, work->count, sizeof *names, by_letters);
    for (size_t i = 1; i < work->count; i++) {
        if (wcscmp(names[i - 1].letters, names[i].letters) != 0) continue;
        fail_collision(&work->run->pool, names[i - 1].asset, names[i].asset);
        fail_collision(&work->run->pool, names[i].asset, names[i - 1].asset);
    }
    tess_pool_free(&scratch);
}

typedef struct visit {
    const char *path;
    struct stat status;
    const struct visit *parent;
} visit;

static bool is_within_itself(const visit *folder) {
    for (const visit *above = folder->parent; above; above = above->parent)
        if (above->status.st_dev == folder->status.st_dev &&
            above->status.st_ino == folder->status.st_ino)
            return true;
    return false;
}

/* Hidden names belong to tools: .git, our own records, the "._" companions that macOS writes. */
static int is_visible(const struct dirent *entry) {
    return entry->d_name[0] != '.';
}

static bool is_sculpt(const batch *work, const char *path, const cli_pack_settings *settings) {
    tess_pool *pool = &work->run->pool;
    const char *sculpt = settings->sculpt.sculpt;
    return sculpt && !tess_check_not_input(batch_join(pool, work->root, path),
                                           batch_join(pool, work->root, sculpt), NULL);
}

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than a path is long */
static void search(batch *work, const visit *folder, const cli_pack_settings *defaults) {
    tess_pool *pool = &work->run->pool;
    if (is_within_itself(folder)) {
        tess_warn(&work->run->notes, "%s: not searched, since it links to a folder above it",
                  folder->path);
        return;
    }
    struct dirent **entries = NULL;
    int count =
        scandir(batch_join(pool, work->root, folder->path), &entries, is_visible, alphasort);
    if (count < 0) {
        const char *reason =
            batch_text(pool, "%s: cannot list the folder: %s; check the permissions", folder->path,
                       strerror(errno));
        batch_fail(add_asset(work, folder->path, defaults), reason);
        return;
    }
    batch_list_add(&work->folders, pool, folder->path);
    for (int i = 0; i < count; i++) {
        const char *name = batch_text(pool, "%s", entries[i]->d_name);
        visit entry = {.path = batch_join(pool, folder->path, name), .parent = folder};
        /* A dangling link with a mesh's name is an asset, and fails as one. */
        bool found = stat(batch_join(pool, work->root, entry.path), &entry.status) == 0;
        if (found ? S_ISDIR(entry.status.st_mode) : entries[i]->d_type == DT_DIR)
            search(work, &entry, defaults);
        else if (tess_is_mesh_name(name) && (!found || S_ISREG(entry.status.st_mode)) &&
                 !is_sculpt(work, entry.path, defaults))
            separate_saved_maps(add_asset(work, entry.path, defaults), pool,
                                defaults->sculpt.save_maps);
        free(entries[i]);
    }
    free(entries);
}

void batch_plan_folder(batch *work, const cli_pack_settings *defaults) {
    visit root = {.path = "."};
    stat(work->root, &root.status);
    cli_pack_settings shared = *defaults;
    batch_settings_share(&shared, &work->run->pool);
    search(work, &root, &shared);
    fail_collisions(work);
}

bool batch_plan_manifest(batch *work, const tess_manifest *manifest,
                         const cli_pack_settings *defaults, tess_error *error) {
    tess_pool *pool = &work->run->pool;
    cli_pack_settings shared = *defaults;
    if (!batch_settings_apply(&shared, pool, &manifest->defaults, error))
        return tess_fail_in(error, "defaults");
    batch_settings_share(&shared, pool);
    for (size_t i = 0; i < manifest->asset_count; i++) {
        const tess_manifest_asset *listed = &manifest->assets[i];
        batch_asset *asset = add_asset(work, listed->mesh, &shared);
        if (listed->output) asset->output = listed->output;
        if (!batch_settings_apply(&asset->settings, pool, &listed->settings, error))
            return tess_fail_in(error, batch_text(pool, "asset %zu (%s)", i + 1, listed->mesh));
        batch_settings_drop_idle(&asset->settings, &listed->settings);
        separate_saved_maps(asset, pool, shared.sculpt.save_maps);
        asset->settings.verify |= defaults->verify; /* a manifest cannot open the caller's gate */
    }
    fail_collisions(work);
    return true;
}

/* An asset's shard follows from its output's name alone, so it stays when others come and go. */
void batch_keep_shard(batch *work, uint32_t shard, uint32_t shard_count) {
    size_t kept = 0;
    for (size_t i = 0; i < work->count; i++)
        if (batch_asset_key(&work->assets[i]) % shard_count == shard - 1)
            work->assets[kept++] = work->assets[i];
    work->count = kept;
}

#include "cli/batch/state.h"

#include "formats/import/search.h"

#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

enum { READ_SIZE = 1 << 16, COARSEST_STAMP_SECONDS = 2 };

uint64_t batch_asset_key(const batch_asset *asset) {
    return XXH64(asset->output, strlen(asset->output), 0);
}

static const char *spell_digest(tess_pool *pool, XXH128_hash_t hash) {
    return batch_text(pool, "%016" PRIx64 "%016" PRIx64, hash.high64, hash.low64);
}

/* "" for a file that cannot be read, which is_unchanged() never accepts. */
static const char *file_digest(tess_pool *pool, const char *path, double *size) {
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0) return "";
    struct stat status;
    ssize_t got = fstat(file, &status) == 0 && S_ISREG(status.st_mode) ? 0 : -1;
    XXH3_state_t state;
    XXH3_128bits_reset(&state);
    for (char block[READ_SIZE]; got >= 0 && (got = read(file, block, sizeof block)) > 0;) {
        XXH3_128bits_update(&state, block, (size_t)got);
        if (size) *size += (double)got;
    }
    close(file);
    return got < 0 ? "" : spell_digest(pool, XXH3_128bits_digest(&state));
}

static bool is_unchanged(tess_pool *pool, const char *path, const char *digest) {
    return *digest && strcmp(file_digest(pool, path, NULL), digest) == 0;
}

static const char *settings_digest(tess_pool *pool, const batch_asset *asset) {
    const char *text =
        batch_text(pool, "%s%s", asset->mesh, batch_settings_text(&asset->settings, pool));
    return spell_digest(pool, XXH3_128bits(text, strlen(text)));
}

static const char *record_path(tess_pool *pool, const batch *work, const batch_asset *asset) {
    return batch_text(pool, "%s/" BATCH_STATE_FOLDER "/%016" PRIx64 ".json", work->real_output,
                      batch_asset_key(asset));
}

static bool is_new(const tess_record *record, const char *found) {
    for (size_t i = 0; found && i < record->inputs.count; i++)
        if (!tess_check_not_input(found, record->inputs.items[i], NULL)) return false;
    return found;
}

/* A new file counts in any spelling that the importer takes, and anywhere in the texture folder.
 * The paths that one search tried follow one another, and end in the same name. */
static bool has_any_appeared(tess_pool *pool, const tess_record *record, const batch_asset *asset) {
    const tess_search search = {.pool = pool,
                                .mesh = asset->mesh,
                                .texture_dir = asset->settings.import.texture_dir,
                                .missing = &(tess_paths){0}};
    const char *previous = "";
    for (size_t i = 0; i < record->missing.count; i++) {
        const char *path = record->missing.items[i], *name = tess_base_name(path);
        if (is_new(record, tess_search_loosely(pool, path))) return true;
        if (search.texture_dir && strcmp(name, previous) != 0 &&
            is_new(record,
                   tess_search_file(&search, TESS_FILE_FROM_OPTION, path, asset->mesh, NULL)))
            return true;
        previous = name;
    }
    return pool->failed;
}

static bool is_current(tess_pool *pool, const tess_record *record, const batch_asset *asset,
                       const batch *work) {
    if (strcmp(record->version, work->identity) != 0 || !record->inputs.count ||
        strcmp(record->settings, settings_digest(pool, asset)) != 0)
        return false;
    for (size_t i = 0; i < record->inputs.count; i++)
        if (!is_unchanged(pool, record->inputs.items[i], record->digests.items[i])) return false;
    for (size_t i = 0; i < record->saved_maps.count; i++)
        if (access(record->saved_maps.items[i], F_OK) != 0) return false;
    if (has_any_appeared(pool, record, asset)) return false;
    return is_unchanged(pool, batch_join(pool, work->real_output, asset->output), record->blob);
}

bool batch_state_load(batch_asset *asset, tess_pool *pool, const batch *work) {
    tess_pool scratch = {0};
    tess_bytes bytes;
    tess_record record;
    bool current = !work->force &&
                   tess_file_read(&bytes, &scratch, record_path(&scratch, work, asset), NULL) &&
                   tess_record_parse(&record, pool, bytes.data, bytes.size) &&
                   is_current(&scratch, &record, asset, work);
    tess_pool_free(&scratch);
    if (current) asset->record = record;
    return current;
}

bool batch_state_suffices(const batch_asset *asset, const batch *work) {
    const tess_record *record = &asset->record;
    if (asset->settings.verify && (record->verified == 0 || record->cracks > 0)) return false;
    return !work->reported || (record->verified > 0 && record->pictured > 0);
}

struct timespec batch_file_time(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME_COARSE, &now);
    return now;
}

/* A stamp with no fraction comes from a file system that rounds down to whole seconds. */
static bool is_since(struct timespec stamp, struct timespec start) {
    if (stamp.tv_nsec == 0) return stamp.tv_sec + COARSEST_STAMP_SECONDS > start.tv_sec;
    if (stamp.tv_sec != start.tv_sec) return stamp.tv_sec > start.tv_sec;
    return stamp.tv_nsec >= start.tv_nsec;
}

/* The change time, unlike the modification time, cannot be set back by a copying tool. */
static bool has_changed(const char *path, struct timespec since) {
    struct stat file, link;
    return stat(path, &file) != 0 || lstat(path, &link) != 0 || is_since(file.st_ctim, since) ||
           is_since(link.st_ctim, since);
}

const char *batch_state_digest(batch_asset *asset, tess_pool *pool, const batch *work,
                               struct timespec started) {
    tess_record *record = &asset->record;
    const char *changed = NULL;
    for (size_t i = 0; i < record->inputs.count; i++) {
        const char *path = record->inputs.items[i];
        const char *digest = file_digest(pool, path, &record->input_bytes);
        if (has_changed(path, started)) changed = path;
        else record->digests.items[i] = digest;
    }
    record->version = work->identity;
    record->settings = settings_digest(pool, asset);
    record->blob =
        file_digest(pool, batch_join(pool, work->real_output, asset->output), &record->blob_bytes);
    return changed;
}

bool batch_state_save(const batch_asset *asset, tess_pool *pool, const batch *work,
                      tess_error *error) {
    const char *text = tess_record_print(&asset->record, pool);
    if (!text) return tess_fail_memory(error);
    return tess_file_write(record_path(pool, work, asset), text, strlen(text), error);
}

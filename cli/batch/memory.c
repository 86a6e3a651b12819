/* The rates come from the peak resident memory of `pack --verify`. Those for triangles and maps
 * are doubled, since splitting, subdivision and many seams cost more than the usual asset does. */
#include "cli/batch/memory.h"

#include "base/vec.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    PER_PROCESS = 48 << 20,
    PER_MESH_BYTE = 8,
    PER_SCULPT_BYTE = 14,
    PER_TRIANGLE = 500,
    PER_HEIGHT_TEXEL = 24,
    PER_OTHER_TEXEL = 16,
    PER_BAKED_TEXEL = 80,
    USUAL_BAKED_SIDE = 2048
};

/* The number after `label` in a small text file, or `fallback`. */
static uint64_t number_in(const char *path, const char *label, uint64_t fallback) {
    tess_pool pool = {0};
    tess_bytes text;
    const char *at =
        tess_file_read(&text, &pool, path, NULL) ? strstr((char *)text.data, label) : NULL;
    char *end = NULL;
    uint64_t number = at ? strtoull(at + strlen(label), &end, 10) : 0;
    bool found = at && end > at + strlen(label);
    tess_pool_free(&pool);
    return found ? number : fallback;
}

/* The lowest limit of the process's group and those above it. */
static uint64_t group_limit(void) {
    uint64_t limit = number_in("/sys/fs/cgroup/memory/memory.limit_in_bytes", "", UINT64_MAX);
    tess_pool pool = {0};
    tess_bytes text;
    bool read = tess_file_read(&text, &pool, "/proc/self/cgroup", NULL);
    char *group = read ? strstr((char *)text.data, "0::/") : NULL;
    for (char *end = group ? group + strcspn(group, "\n") : NULL; end; end = strrchr(group, '/')) {
        *end = 0;
        const char *path = batch_text(&pool, "/sys/fs/cgroup%s/memory.max", group + strlen("0::"));
        uint64_t own = number_in(path, "", UINT64_MAX);
        limit = TESS_MIN(limit, own);
    }
    tess_pool_free(&pool);
    return limit;
}

uint64_t batch_available_memory(void) {
    uint64_t all = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
    uint64_t available = 1024 * number_in("/proc/meminfo", "MemAvailable:", all / 1024);
    uint64_t limit = group_limit();
    return TESS_MIN(available, limit);
}

static uint64_t file_size(const char *path) {
    struct stat status;
    return path && stat(path, &status) == 0 ? (uint64_t)status.st_size : 0;
}

static uint64_t memory_to_bake(const cli_sculpt_settings *settings) {
    uint64_t side = settings->map_size ? (uint64_t)settings->map_size : USUAL_BAKED_SIDE;
    if (!settings->sculpt) return 0;
    return PER_SCULPT_BYTE * file_size(settings->sculpt) + PER_BAKED_TEXEL * side * side;
}

uint64_t batch_memory_to_read(const batch_asset *asset) {
    return PER_PROCESS + PER_MESH_BYTE * file_size(asset->mesh) +
           memory_to_bake(&asset->settings.sculpt);
}

typedef struct map_use {
    const tess_image *image;
    uint64_t per_texel;
} map_use;

static int by_image(const void *a, const void *b) {
    const map_use *first = a, *second = b;
    uintptr_t x = (uintptr_t)first->image, y = (uintptr_t)second->image;
    return x != y ? (x > y) - (x < y) : (int)second->per_texel - (int)first->per_texel;
}

/* A map that several materials share counts once. */
static uint64_t memory_of_maps(const tess_source *source) {
    tess_pool pool = {0};
    map_use *uses = NULL;
    size_t count = 0, capacity = 0;
    for (size_t i = 0; i < source->material_count; i++) {
        const tess_source_material *material = &source->materials[i];
        size_t more = material->extension ? material->extension->map_count : 0;
        uses =
            batch_need(tess_pool_reserve(&pool, uses, &capacity, count + 3 + more, sizeof *uses));
        uses[count++] = (map_use){material->height.image, PER_HEIGHT_TEXEL};
        uses[count++] = (map_use){material->color.image, PER_OTHER_TEXEL};
        uses[count++] = (map_use){material->normal.image, PER_OTHER_TEXEL};
        for (size_t k = 0; k < more; k++)
            uses[count++] = (map_use){material->extension->maps[k].texture.image, PER_OTHER_TEXEL};
    }
    if (count) qsort(uses, count, sizeof *uses, by_image);
    uint64_t bytes = 0;
    for (size_t i = 0; i < count; i++)
        if (uses[i].image && (i == 0 || uses[i].image != uses[i - 1].image))
            bytes += uses[i].per_texel * uses[i].image->width * uses[i].image->height;
    tess_pool_free(&pool);
    return bytes;
}

uint64_t batch_memory_to_cook(const batch_asset *asset, const tess_source *source) {
    return PER_PROCESS + PER_TRIANGLE * source->triangle_count + memory_of_maps(source) +
           memory_to_bake(&asset->settings.sculpt);
}

#include "cli/inspect_blob.h"

#include "cli/progress.h"
#include "cli/terrain_facts.h"
#include "formats/blob/blob.h"
#include "formats/extract/asset_json.h"
#include "formats/extract/extract.h"
#include "formats/extract/names.h"

#include <string.h>

static const char *encoding_name(const tess_chunk *chunk) {
    static const char *const names[] = {"stored", "zlib", "zlib-planes"};
    return chunk->encoding <= TESS_ENCODING_ZLIB_PLANES ? names[chunk->encoding] : "unknown";
}

static void record_chunk(cJSON *json, const tess_chunk *chunk) {
    char tag[TESS_TAG_SIZE + 1] = "";
    tess_json_text(json, "tag", memcpy(tag, chunk->tag, TESS_TAG_SIZE));
    tess_json_count(json, "offset", chunk->offset);
    tess_json_count(json, "stored_size", chunk->stored_size);
    tess_json_count(json, "size", chunk->size);
    tess_json_text(json, "encoding", encoding_name(chunk));
    cJSON_AddBoolToObject(json, "required", chunk->flags & TESS_CHUNK_REQUIRED);
    cJSON_AddBoolToObject(json, "known", tess_chunk_is_known(chunk));
}

static void record(cJSON *json, const char *path, const tess_asset *asset,
                   const tess_blob_listing *listing) {
    tess_json_text(json, "kind", "blob");
    tess_json_text(json, "input", path);
    tess_json_count(json, "version", TESS_BLOB_VERSION);
    tess_json_count(json, "bytes", listing->file_size);
    tess_asset_json(json, asset);
    cJSON *chunks = tess_json_array(json, "chunks");
    for (size_t i = 0; i < listing->chunk_count; i++)
        record_chunk(tess_json_object(chunks, NULL), &listing->chunks[i]);
}

/* A name from the file must not drive the terminal. */
static void print_name(const char *name) {
    putchar('\'');
    for (; *name; name++) putchar((unsigned char)*name < ' ' || *name == '\x7f' ? '?' : *name);
    putchar('\'');
}

static void print_binding(const char *label, const tess_asset *asset, const tess_binding *binding) {
    if (binding->map == TESS_NO_MAP) return;
    const tess_map *map = &asset->maps[binding->map];
    const tess_sampler *sampler = &binding->sampler;
    const float *t = sampler->transform;
    printf("  %-6s map %u, %u x %u %s", label, binding->map, map->levels->width,
           map->levels->height, tess_texel_names[map->levels->type]);
    if (map->level_count > 1) printf(", %u levels", map->level_count);
    printf(", %s", tess_wrap_names[sampler->wrap[0]]);
    if (sampler->wrap[0] != sampler->wrap[1]) printf(" and %s", tess_wrap_names[sampler->wrap[1]]);
    if (t[0] != 1 || t[1] != 0 || t[2] != 0 || t[3] != 0 || t[4] != 1 || t[5] != 0)
        printf(", transformed");
    putchar('\n');
}

static void print_material(const tess_asset *asset, const tess_material *material) {
    printf("material ");
    print_name(material->name);
    printf(": %u patches, ", material->patch_count);
    if (material->height.map == TESS_NO_MAP) puts("no height map");
    else
        printf("scale %g, midlevel %g, displaced by up to %g\n", (double)material->scale,
               (double)material->midlevel, (double)material->reach);
    print_binding("height", asset, &material->height);
    print_binding("color", asset, &material->color);
    print_binding("normal", asset, &material->normal);
}

static void print_skin(const tess_skin *skin) {
    printf("skin: %u joints\n", skin->joint_count);
    for (size_t i = 0; i < skin->clip_count; i++) {
        printf("  clip ");
        print_name(skin->clips[i].name);
        printf(": %g s, %u frames\n", (double)skin->clips[i].duration, skin->clips[i].frame_count);
    }
}

/* A run of chunks with one tag, such as the levels of all maps, takes one line. */
static void print_chunks(const tess_blob_listing *listing) {
    printf("%-6s%8s%14s%14s\n", "chunk", "count", "bytes", "in the file");
    const tess_chunk *next = listing->chunks, *end = next + listing->chunk_count;
    while (next < end) {
        const tess_chunk *first = next;
        size_t size = 0, stored = 0;
        for (; next < end && memcmp(next->tag, first->tag, TESS_TAG_SIZE) == 0; next++) {
            size += next->size;
            stored += next->stored_size;
        }
        printf("%-6.4s%8td%14zu%14zu%s\n", first->tag, next - first, size, stored,
               tess_chunk_is_known(first) ? "" : "  unknown, skipped");
    }
}

static void print_patches(const tess_asset *asset) {
    if (asset->terrain) {
        char facts[CLI_TERRAIN_FACTS_SIZE];
        cli_terrain_facts(facts, asset->terrain);
        puts(facts);
        return;
    }
    printf("  %u %s patches, %u vertices, %u-bit indices, curvature %g\n", asset->patch_count,
           tess_layout_names[asset->layout], asset->vertex_count, 8 * asset->index_size,
           (double)asset->curvature);
}

static void print(const char *path, const tess_asset *asset, const tess_blob_listing *listing) {
    const float *low = asset->bounds[0], *high = asset->bounds[1];
    printf("%s: a blob of format version %d, %zu bytes\n", path, TESS_BLOB_VERSION,
           listing->file_size);
    print_patches(asset);
    printf("  bounds (%g, %g, %g) to (%g, %g, %g)\n", (double)low[0], (double)low[1],
           (double)low[2], (double)high[0], (double)high[1], (double)high[2]);
    for (size_t i = 0; asset->patch_count && i < asset->material_count; i++)
        print_material(asset, &asset->materials[i]);
    if (asset->skin) print_skin(asset->skin);
    print_chunks(listing);
}

int cli_inspect_blob(cli_run *run, const char *path, const char *folder) {
    tess_blob_listing listing;
    tess_error error;
    tess_asset *asset = tess_blob_load_listed(&listing, path, &error);
    if (!asset) return cli_fail(run, &error);
    cli_progress_stop();
    if (run->json) record(run->result, path, asset, &listing);
    else print(path, asset, &listing);
    bool done = !folder || tess_extract(folder, asset, path, &error);
    tess_asset_free(asset);
    if (!done) return cli_fail(run, &error);
    if (folder) cli_say(run, "extracted to %s; index.json lists the files", folder);
    return CLI_DONE;
}

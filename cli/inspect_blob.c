#include "cli/inspect_blob.h"

#include "base/material.h"
#include "base/vec.h"
#include "cli/progress.h"
#include "cli/terrain_facts.h"
#include "formats/blob/blob.h"
#include "formats/extract/asset_json.h"
#include "formats/extract/extract.h"
#include "formats/extract/memory.h"
#include "formats/extract/names.h"

#include <string.h>
#include <tesskit/seam.h>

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
                   const tess_blob_listing *listing, const tess_video_memory *memory) {
    tess_json_text(json, "kind", "blob");
    tess_json_text(json, "input", path);
    tess_json_count(json, "version", TESS_BLOB_VERSION);
    tess_json_count(json, "bytes", listing->file_size);
    tess_asset_json(json, asset);
    tess_video_memory_json(tess_json_object(json, "video_memory"), memory);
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

static void print_binding(const tess_asset *asset, const tess_role_binding *use) {
    const tess_binding *binding = &use->binding;
    const tess_asset_extension *more = asset->extension;
    if (binding->map == TESS_NO_MAP) return;
    const tess_map *map = &asset->maps[binding->map];
    const tess_sampler *sampler = &binding->sampler;
    const float *t = sampler->transform;
    printf("  %-6s map %u, %u x %u %s", tess_role_names[use->role], binding->map,
           map->levels->width, map->levels->height, tess_texel_names[map->levels->type]);
    if (map->level_count > 1) printf(", %u levels", map->level_count);
    if (more && binding->map < more->chain_count && more->chains[binding->map].level_count)
        printf(", %u levels of %s", more->chains[binding->map].level_count,
               tess_format_names[more->chains[binding->map].format]);
    if (tess_role_is_scalar(use->role)) printf(", channel %c", "rgba"[use->channel]);
    printf(", %s", tess_wrap_names[sampler->wrap[0]]);
    if (sampler->wrap[0] != sampler->wrap[1]) printf(" and %s", tess_wrap_names[sampler->wrap[1]]);
    if (t[0] != 1 || t[1] != 0 || t[2] != 0 || t[3] != 0 || t[4] != 1 || t[5] != 0)
        printf(", transformed");
    putchar('\n');
}

void cli_print_factors(const float color[4], const tess_pbr *pbr) {
    printf("  base colour (%g, %g, %g, %g), roughness %g, metalness %g", (double)color[0],
           (double)color[1], (double)color[2], (double)color[3], (double)pbr->roughness,
           (double)pbr->metalness);
    if (!v3_equal(v3_load(pbr->emission), (v3){0}))
        printf(", emission (%g, %g, %g)", (double)pbr->emission[0], (double)pbr->emission[1],
               (double)pbr->emission[2]);
    if (pbr->occlusion_strength != 1)
        printf(", occlusion strength %g", (double)pbr->occlusion_strength);
    if (pbr->normal_strength != 1) printf(", normal strength %g", (double)pbr->normal_strength);
    if (pbr->alpha_mode == TESS_ALPHA_MASK)
        printf(", cut out below alpha %g", (double)pbr->alpha_cutoff);
    if (pbr->alpha_mode == TESS_ALPHA_BLEND) printf(", blended by alpha");
    puts(pbr->double_sided ? ", double-sided" : "");
}

static void print_material(const tess_asset *asset, const tess_material *material) {
    printf("material ");
    print_name(material->name);
    printf(": %u patches, ", material->patch_count);
    if (material->height.map == TESS_NO_MAP) puts("no height map");
    else
        printf("scale %g, midlevel %g, displaced by up to %g\n", (double)material->scale,
               (double)material->midlevel, (double)material->reach);
    tess_base_surface base = tess_baked_against(material);
    bool own_normals = material->extension && material->extension->own_normals;
    if (material->height.map != TESS_NO_MAP || base != TESS_BASE_CURVED)
        printf("  base surface %s%s\n", tess_base_names[base],
               own_normals ? ", shaded by the displaced surface's own normals" : "");
    tess_pbr pbr = tess_material_pbr(material);
    cli_print_factors(material->base_color, &pbr);
    for (uint32_t role = 0; role < TESS_MAP_ROLE_COUNT; role++) {
        tess_role_binding use = tess_material_map(material, (tess_map_role)role);
        print_binding(asset, &use);
    }
}

static void print_extension(const tess_asset_extension *more) {
    if (more->units.metres_per_unit > 0)
        printf("  a unit is %g m\n", (double)more->units.metres_per_unit);
    if (more->units.up) printf("  %s is up\n", tess_axis_names[more->units.up]);
    if (more->colors) puts("  vertex colours");
    if (more->displacement_mask) puts("  a displacement mask");
    if (more->seam_bands)
        printf("  %u seam edges blended on the surface\n", more->seam_bands->band_count);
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

static void print_size(const char *before, size_t bytes) {
    double kibibytes = (double)bytes / 1024;
    if (bytes)
        printf(kibibytes < 1024 ? "%s%.1f KiB" : "%s%.1f MiB", before,
               kibibytes < 1024 ? kibibytes : kibibytes / 1024);
}

static void print_video_memory(const tess_video_memory *memory) {
    print_size("video memory ", memory->total);
    print_size(": geometry ", memory->geometry);
    print_size(", heights ", memory->heights);
    print_size(", their shading ", memory->derived);
    print_size(", other maps ", memory->maps);
    putchar('\n');
}

static void print(const char *path, const tess_asset *asset, const tess_blob_listing *listing,
                  const tess_video_memory *memory) {
    const float *low = asset->bounds[0], *high = asset->bounds[1];
    printf("%s: a blob of format version %d, %zu bytes\n", path, TESS_BLOB_VERSION,
           listing->file_size);
    print_patches(asset);
    printf("  bounds (%g, %g, %g) to (%g, %g, %g)\n", (double)low[0], (double)low[1],
           (double)low[2], (double)high[0], (double)high[1], (double)high[2]);
    if (asset->extension) print_extension(asset->extension);
    for (size_t i = 0; asset->patch_count && i < asset->material_count; i++)
        print_material(asset, &asset->materials[i]);
    if (asset->skin) print_skin(asset->skin);
    print_video_memory(memory);
    print_chunks(listing);
}

int cli_inspect_blob(cli_run *run, const char *path, const char *folder) {
    tess_blob_listing listing;
    tess_error error;
    tess_asset *asset = tess_blob_load_listed(&listing, path, &error);
    if (!asset) return cli_fail(run, &error);
    cli_progress_stop();
    tess_video_memory memory;
    bool done = tess_asset_video_memory(&memory, asset) || tess_fail_memory(&error);
    if (done && run->json) record(run->result, path, asset, &listing, &memory);
    else if (done) print(path, asset, &listing, &memory);
    done = done && (!folder || tess_extract(folder, asset, path, &error));
    tess_asset_free(asset);
    if (!done) return cli_fail(run, &error);
    if (folder) cli_say(run, "extracted to %s; index.json lists the files", folder);
    return CLI_DONE;
}

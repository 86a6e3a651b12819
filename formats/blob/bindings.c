/* The materials' maps whose roles have no slot in a tess_material. */
#include "base/material.h"
#include "formats/blob/records.h"
#include "formats/blob/section.h"

enum { FIRST_ROLE = TESS_MAP_NORMAL + 1, ROLE_LIMIT = 32 /* the bits of tess_mip_chain.roles */ };

static const tess_chunk_kind kind = {"BIND", TESS_CHUNK_OPTIONAL, TESS_ENCODING_ZLIB};

static bool check_list(const tess_asset *asset, const tess_material_extension *more) {
    if (more->map_count && !more->maps) return false;
    uint32_t seen = (1U << FIRST_ROLE) - 1;
    for (uint32_t i = 0; i < more->map_count; i++) {
        const tess_role_binding *map = &more->maps[i];
        if ((unsigned)map->role >= TESS_MAP_ROLE_COUNT || seen >> map->role & 1 ||
            map->channel > 3 || !tess_binding_is_valid(asset, &map->binding, map->role))
            return false;
        seen |= 1U << map->role;
    }
    return true;
}

static bool check_bindings(const tess_asset *asset, tess_error *error) {
    for (uint32_t i = 0; i < asset->material_count; i++)
        if (asset->materials[i].extension && !check_list(asset, asset->materials[i].extension))
            return tess_fail_rule(error, "material %u has a wrong role, channel, map or sampler",
                                  i);
    return true;
}

/* Counts the records, and fills them unless `records` is NULL. */
static size_t list_bindings(tess_binding_record *records, const tess_asset *asset) {
    size_t count = 0;
    for (uint32_t i = 0; i < asset->material_count; i++)
        for (uint32_t role = FIRST_ROLE; role < TESS_MAP_ROLE_COUNT; role++) {
            tess_role_binding map = tess_material_map(&asset->materials[i], (tess_map_role)role);
            if (map.binding.map == TESS_NO_MAP) continue;
            if (records) records[count] = (tess_binding_record){i, role, map.channel, map.binding};
            count++;
        }
    return count;
}

static void write_bindings(tess_blob_writer *out, const tess_asset *asset) {
    size_t count = list_bindings(NULL, asset);
    if (!count) return;
    tess_binding_record *records = TESS_NEW(&out->builder.pool, tess_binding_record, count);
    list_bindings(records, asset);
    tess_blob_add(out, &kind, records, count, sizeof *records);
}

static bool read_bindings(tess_asset *asset, tess_blob_reader *in) {
    if (!tess_blob_peek(in, &kind)) return true;
    size_t count = 0, limit = (size_t)asset->material_count * ROLE_LIMIT;
    const tess_binding_record *records =
        tess_blob_take_list(&count, in, &kind, limit, sizeof *records);
    tess_role_binding *next = records ? tess_blob_allocate(in, count, sizeof *next) : NULL;
    tess_material_extension *all = next ? tess_blob_material_extensions(asset, in) : NULL;
    if (!all) return false;
    for (size_t i = 0; i < count; i++) {
        const tess_binding_record *record = &records[i];
        if (record->material >= asset->material_count ||
            (i && record->material < record[-1].material))
            return tess_fail_damaged(in->error, "binding %zu is out of place", i);
        if (record->role >= TESS_MAP_ROLE_COUNT) continue; /* of a later release */
        tess_material_extension *more = &all[record->material];
        if (!more->map_count++) more->maps = next;
        *next++ =
            (tess_role_binding){(tess_map_role)record->role, record->channel, record->binding};
    }
    return true;
}

const tess_blob_section tess_bindings_section = {&kind, 1, check_bindings, write_bindings,
                                                 read_bindings};

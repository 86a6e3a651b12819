#include "relief/solids.h"

#include "base/asset.h"
#include "base/hash.h"
#include "base/union_find.h"

/* Kept at a piece's lowest vertex. */
typedef struct piece {
    uint64_t balance; /* 0 if every edge is run as often in one direction as in the other */
    double volume;
    bool see_through;
} piece;

static uint64_t hash_position(const float *p) {
    return tess_hash(tess_hash_mix(tess_float_key(p[0], p[1])), tess_float_key(p[2], 0));
}

static void add_patch(piece *whole, const tess_asset *asset, size_t patch, v3 origin) {
    v3 corners[3];
    uint64_t keys[3];
    for (uint32_t i = 0; i < 3; i++) {
        const float *position = asset->vertices[tess_asset_index(asset, patch, i)].position;
        corners[i] = v3_sub(v3_load(position), origin);
        keys[i] = hash_position(position);
    }
    for (int i = 0; i < 3; i++) {
        uint64_t from = keys[i], to = keys[(i + 1) % 3];
        whole->balance += tess_hash(tess_hash_mix(from), to) - tess_hash(tess_hash_mix(to), from);
    }
    whole->volume += (double)v3_dot(corners[0], v3_cross(corners[1], corners[2]));
    const tess_material *material = &asset->materials[asset->patches[patch].material];
    whole->see_through |= tess_material_pbr(material).alpha_mode != TESS_ALPHA_OPAQUE;
}

bool *tess_find_solids(tess_pool *pool, const tess_asset *asset) {
    bool *solid = TESS_NEW(pool, bool, asset->patch_count);
    uint32_t *sets = tess_sets_new(pool, asset->vertex_count);
    piece *pieces = TESS_ZEROED(pool, piece, asset->vertex_count);
    if (!solid || !sets || !pieces) return NULL;
    /* A patch's other indices name its neighbours' copies of its corners. */
    uint32_t slots = tess_layout_slots(asset->layout).size;
    for (size_t patch = 0; patch < asset->patch_count; patch++)
        for (uint32_t slot = 1; slot < slots; slot++)
            tess_set_join(sets, tess_asset_index(asset, patch, 0),
                          tess_asset_index(asset, patch, slot));
    for (size_t patch = 0; patch < asset->patch_count; patch++) {
        uint32_t root = tess_set_root(sets, tess_asset_index(asset, patch, 0));
        add_patch(&pieces[root], asset, patch, v3_load(asset->vertices[root].position));
    }
    /* The smaller layouts leave cracks, through which the back would show. */
    bool watertight = asset->layout == TESS_LAYOUT_AEN18 || asset->layout == TESS_LAYOUT_AEN12;
    for (size_t patch = 0; patch < asset->patch_count; patch++) {
        const piece *whole = &pieces[tess_set_root(sets, tess_asset_index(asset, patch, 0))];
        solid[patch] =
            watertight && whole->balance == 0 && whole->volume > 0 && !whole->see_through;
    }
    tess_pool_release(pool, sets);
    tess_pool_release(pool, pieces);
    return solid;
}

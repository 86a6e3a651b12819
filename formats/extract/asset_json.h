/* An asset's facts as JSON, in the same keys for `pack`, `inspect` and the extracted index. */
#ifndef TESS_FORMATS_ASSET_JSON_H
#define TESS_FORMATS_ASSET_JSON_H

#include "formats/base/json.h"

#include <tesskit/asset.h>

/* Adds the layout, the counts, the bounds, "materials", "maps" and whatever else the asset has. */
void tess_asset_json(cJSON *json, const tess_asset *asset);

/* Adds each factor under its field's name. */
void tess_pbr_json(cJSON *json, const tess_pbr *pbr);

/* Never TESS_BASE_AUTO. */
tess_base_surface tess_baked_against(const tess_material *material);

/* Whether the role reads one channel of its map. */
static inline bool tess_role_is_scalar(tess_map_role role) {
    return role >= TESS_MAP_ROUGHNESS && role <= TESS_MAP_OCCLUSION;
}

#endif

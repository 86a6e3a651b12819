/* An asset's facts as JSON, in the same keys for `pack`, `inspect` and the extracted index. */
#ifndef TESS_FORMATS_ASSET_JSON_H
#define TESS_FORMATS_ASSET_JSON_H

#include "formats/base/json.h"

#include <tesskit/asset.h>

/* Adds the layout, the counts, the bounds, "materials", "maps" and, if there is one, "skin" or
 * "terrain". */
void tess_asset_json(cJSON *json, const tess_asset *asset);

#endif

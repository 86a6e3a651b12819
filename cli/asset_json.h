/* An asset's facts as JSON, in the same keys for `pack`, `inspect` and the extracted index. */
#ifndef TESS_CLI_ASSET_JSON_H
#define TESS_CLI_ASSET_JSON_H

#include "formats/base/json.h"

#include <tesskit/asset.h>

extern const char *const cli_texel_names[];

/* Adds the layout, the counts, the bounds, "materials", "maps" and, if there is one, "skin" or
 * "terrain". */
void cli_asset_json(cJSON *json, const tess_asset *asset);

#endif

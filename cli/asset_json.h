/* The earlier name of tess_asset_json(). */
#include "formats/extract/asset_json.h"

#define cli_asset_json tess_asset_json

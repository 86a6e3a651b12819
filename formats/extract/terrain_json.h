/* A terrain's facts as JSON, in the same keys for `terrain`, `inspect` and the extracted index. */
#ifndef TESS_FORMATS_TERRAIN_JSON_H
#define TESS_FORMATS_TERRAIN_JSON_H

#include "formats/base/json.h"

#include <tesskit/terrain.h>

void tess_terrain_json(cJSON *json, const tess_terrain *terrain);

#endif

/* Box projection, for faces without UVs. */
#ifndef TESS_FORMATS_BOX_UVS_H
#define TESS_FORMATS_BOX_UVS_H

#include "formats/import/scene.h"

/* Projects UVs onto the triangles that lack them, from the nearest side of the bounding box, whose
 * longest edge spans 0..1. Vertices are split where two sides meet. */
bool tess_scene_project_uvs(tess_scene *scene, tess_pool *pool, tess_error *error);

#endif

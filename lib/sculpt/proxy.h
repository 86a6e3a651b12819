/* An asset's true surface, for measuring: a fine tessellation finds the place, and the surface
 * itself then gives the point. So distances do not hold the tessellation's own error. */
#ifndef TESS_SCULPT_PROXY_H
#define TESS_SCULPT_PROXY_H

#include "sculpt/bvh.h"

typedef struct tess_proxy {
    const tess_asset *asset;
    tess_triangles mesh;
    /* Per vertex, its patch and its weights there. NULL for a terrain, whose tessellation is taken
     * as it is. */
    tess_triangle_point *origins;
    tess_bvh bvh;
    tess_pool pool;
} tess_proxy;

/* `proxy` must not move afterwards. Free it after a failure too. */
bool tess_proxy_build(tess_proxy *proxy, const tess_asset *asset, uint32_t threads,
                      tess_error *error);
void tess_proxy_free(tess_proxy *proxy);

/* The point of the true surface that a point of the tessellation stands for. */
v3 tess_proxy_point(const tess_proxy *proxy, tess_triangle_point point);

float tess_proxy_distance(const tess_proxy *proxy, v3 point);

#endif

/* Draws a terrain as quad patches in your OpenGL 4.1 core context.
 *
 *   1. Once:  renderer = tess_terrain_renderer_create(asset->terrain, NULL, &error);
 *   2. Per frame:  tess_terrain_update_factors(renderer, &desc, &error);
 *                  tess_terrain_draw(renderer, &desc, &error);
 *   3. To dig:  tess_terrain_edit(asset, &brush, &changed, &error);
 *               tess_terrain_update_region(renderer, asset->terrain, &changed, &error);
 *   4. With the context still current:  tess_terrain_renderer_free(renderer);
 *
 * Draw the tiles of one grid with the same descs, and they meet. Tiles that were cooked alone take
 * a transform each, and meet with any cameras, because their borders' factors are fixed.
 *
 * It treats OpenGL's state as render.h says. A program that calls none of it links none of it.
 */
#ifndef TESSKIT_TERRAIN_RENDER_H
#define TESSKIT_TERRAIN_RENDER_H

#include "render.h"
#include "terrain.h"

typedef struct tess_terrain_renderer tess_terrain_renderer;

/* Keeps no pointer into `terrain`. `stages` may be NULL; a fragment stage of your own finds the
 * mask, the layers and the pond in the installed terrain_shading.glsl. */
TESS_API tess_terrain_renderer *tess_terrain_renderer_create(const tess_terrain *terrain,
                                                             const tess_renderer_desc *stages,
                                                             tess_error *error);
TESS_API void tess_terrain_renderer_free(tess_terrain_renderer *renderer);

/* Compiles the program that a draw needs after a pre-pass with this desc, as tess_draw_prepare().
 */
TESS_API bool tess_terrain_prepare(tess_terrain_renderer *renderer, const tess_draw_desc *desc,
                                   tess_error *error);

/* The pre-pass, which writes each edge's factor to a buffer by transform feedback. Leave it out
 * and the factors stay frozen. The uniform and distance modes are as for meshes; all others aim
 * at pieces of lod.edge_pixels, by default 50. Off screen, quads get the terrain's min_factor. */
TESS_API bool tess_terrain_update_factors(tess_terrain_renderer *renderer,
                                          const tess_draw_desc *desc, tess_error *error);

/* Takes `lod` and `lod_camera` from the last pre-pass. Of the remedies, only FACTOR applies. No
 * quad is culled, so one pre-pass serves the depth pass, the colour pass and the shadows. Of the
 * desc's extension, `back_patches` has no effect, and `instances` is an error. */
TESS_API bool tess_terrain_draw(tess_terrain_renderer *renderer, const tess_draw_desc *desc,
                                tess_error *error);

/* As tess_draw_capture(). The mask works by the pixel, so only wholly masked quads are missing. */
TESS_API tess_capture *tess_terrain_capture(tess_terrain_renderer *renderer,
                                            const tess_draw_desc *desc, tess_error *error);

/* Replaces a region of the GPU's heights and layers, or for NULL all, with those of `terrain`,
 * whose lattice and images must have the sizes that the renderer was created with. */
TESS_API bool tess_terrain_update_region(tess_terrain_renderer *renderer,
                                         const tess_terrain *terrain,
                                         const tess_terrain_region *region, tess_error *error);

#endif

/* Diggable terrain: a lattice of quad patches over a height field.
 *
 *     tess_terrain_source source = {.heights = &image, .scale = 2, .midlevel = 0.5f};
 *     tess_asset *asset = tess_terrain_cook(&source, &error);
 *
 *     tess_terrain_brush spade = {.tool = TESS_TERRAIN_DIG, .radius = 1, .amount = 0.3f};
 *     tess_terrain_edit(asset, &spade, &changed, &error);
 *
 * Y is up, and the ground is centred on the origin. Its images lie on it as a picture seen from
 * above: x = (u - 1/2) * size[0] and z = (1/2 - v) * size[1], clamped at the borders. Patch
 * row * columns + column counts from u = 0, v = 0.
 *
 * The asset is saved, baked and verified like any other; terrain_render.h draws it.
 */
#ifndef TESSKIT_TERRAIN_H
#define TESSKIT_TERRAIN_H

#include "asset.h"

#define TESS_MAX_LATTICE 1024U /* quads along a side */

/* The channels of tess_terrain.layers. Soil shows where nothing grows. */
enum {
    TESS_LAYER_GRASS,
    TESS_LAYER_FLOWERS,
    TESS_LAYER_OCCLUSION, /* the shade under things that stand on the ground */
    TESS_LAYER_GROUND     /* the mask: below one half there is no ground */
};

struct tess_terrain {
    uint32_t columns, rows; /* quads along x and z */
    float size[2];          /* along x and z */
    float water_level;      /* the ground below this height is a pond's bed */
    float min_factor;       /* of distant and off-screen edges, so that hollows never vanish */
    tess_image heights;     /* one F32 channel: y */
    tess_image layers;      /* four U8 channels; need not have the size of `heights` */
    uint64_t reserved[4];
};

typedef struct tess_terrain_source {
    const tess_image *heights; /* its first channel is read */
    /* Grey is grass; red, green and blue are grass, flowers and occlusion. NULL: grass all over. */
    const tess_image *layers;
    const tess_image *mask; /* its first channel; NULL: ground all over */
    float scale, midlevel;  /* y = (sample - midlevel) * scale, as given */
    float water_level;      /* as given */
    uint32_t columns, rows; /* default 16 */
    float size[2];          /* default: square texels, and 16 along the longer side */
    float min_factor;       /* 1 to 64; default 3 */
    uint64_t reserved[4];
} tess_terrain_source;

/* The asset keeps no pointer into the source. Free it with tess_asset_free(). */
TESS_API tess_asset *tess_terrain_cook(const tess_terrain_source *source, tess_error *error);

/* The true surface's y, whether or not the mask has removed the ground there. */
TESS_API float tess_terrain_height(const tess_terrain *terrain, float x, float z);

typedef enum tess_terrain_tool {
    TESS_TERRAIN_DIG,   /* lowers the ground and leaves it bare */
    TESS_TERRAIN_FILL,  /* raises it, likewise */
    TESS_TERRAIN_PLANT, /* adds grass */
    TESS_TERRAIN_SOW,   /* adds flowers */
    TESS_TERRAIN_SHADE, /* adds contact occlusion */
    TESS_TERRAIN_CUT    /* removes the ground */
} tess_terrain_tool;

typedef struct tess_terrain_brush {
    tess_terrain_tool tool;
    float x, z, radius;
    /* DIG and FILL: how far the centre moves. The others: 1 is full cover, -1 takes it away. */
    float amount;
    uint32_t reserved[4];
} tess_terrain_brush;

typedef struct tess_terrain_region {
    float low[2], high[2]; /* x and z */
} tess_terrain_region;

/* Changes the asset's images in place and widens its bounds. `changed` may be NULL. A failure
 * changes nothing. For any other edit, write the texels yourself. */
TESS_API bool tess_terrain_edit(tess_asset *asset, const tess_terrain_brush *brush,
                                tess_terrain_region *changed, tess_error *error);

#endif

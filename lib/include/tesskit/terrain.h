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
 * A terrain with corner samples is a tile: it meets any other that has the same samples, size and
 * lattice along their border, in bakes and on the GPU. Tiles of one grid share their coordinates,
 * in which the whole grid is centred on the origin.
 *
 * The asset is saved, baked and verified like any other; terrain_render.h draws it.
 */
#ifndef TESSKIT_TERRAIN_H
#define TESSKIT_TERRAIN_H

#include "asset.h"

#define TESS_MAX_LATTICE 1024U /* quads along a side */
#define TESS_MAX_TILES 256U    /* along a side of a grid */
#define TESS_MAX_APRON 64U

/* The channels of tess_terrain.layers. Soil shows where nothing grows. */
enum {
    TESS_LAYER_GRASS,
    TESS_LAYER_FLOWERS,
    TESS_LAYER_OCCLUSION, /* the shade under things that stand on the ground */
    TESS_LAYER_GROUND     /* the mask: below one half there is no ground */
};

typedef struct tess_terrain_extension {
    /* The outer texels' centres lie on the borders, in both images: texel x is at
     * u = x / (width - 1). Without this, all else here is zero. */
    bool corner_samples;
    uint32_t tiles[2]; /* the grid's, along x and z; zeros for a terrain that stands alone */
    uint32_t tile[2];  /* this one, counted from the lowest x and z */
    /* The neighbours' heights, so that the lighting meets too: the image grown by `apron` samples
     * on every side, row by row, without those that `heights` holds. 0 and NULL for none. */
    uint32_t apron;
    float *apron_heights;
    uint64_t reserved[8];
} tess_terrain_extension;

struct tess_terrain {
    uint32_t columns, rows; /* quads along x and z */
    float size[2];          /* along x and z */
    float water_level;      /* the ground below this height is a pond's bed */
    float min_factor;       /* of distant and off-screen edges, so that hollows never vanish */
    tess_image heights;     /* one F32 channel: y */
    tess_image layers;      /* four U8 channels; need not have the size of `heights` */
    uint64_t reserved[3];
    TESS_POINTER(const tess_terrain_extension, extension);
};

/* Where a height map's samples lie on the ground. */
typedef enum tess_terrain_samples {
    TESS_SAMPLES_AUTO,    /* corners if both sides have 2^n + 1 samples, else centres */
    TESS_SAMPLES_CORNERS, /* on the lines of a grid, with the outer ones on the borders */
    TESS_SAMPLES_CENTRES  /* in the middle of cells, as a picture's pixels do */
} tess_terrain_samples;

typedef struct tess_terrain_source_extension {
    tess_terrain_samples samples;
    /* Cuts the source into tiles[0] x tiles[1] along x and z, and cooks number `tile`, counted from
     * the lowest x and z. `size` is still the whole source's, but `columns` and `rows` are a
     * tile's. Tiles always have corner samples, and nothing is resampled: where the heights do not
     * divide evenly, their right column and top row are repeated. Zeros: no cut. */
    uint32_t tiles[2], tile[2];
    const tess_image *ground; /* a second mask, such as where there is data; or NULL */
    uint64_t reserved[8];
} tess_terrain_source_extension;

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
    uint64_t reserved[3];
    TESS_POINTER(const tess_terrain_source_extension, extension);
} tess_terrain_source;

/* The asset keeps no pointer into the source. Free it with tess_asset_free(). */
TESS_API tess_asset *tess_terrain_cook(const tess_terrain_source *source, tess_error *error);

/* For elevation data with gaps. `heights` has one channel, and `ground` a byte per sample that is 0
 * where there is no data. Those samples get a height from the ground nearest to them. */
TESS_API bool tess_terrain_fill_holes(tess_image *heights, const uint8_t *ground,
                                      tess_error *error);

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
 * changes nothing. For any other edit, write the texels yourself. Apply a brush to every tile that
 * it or its apron reaches, and they stay joined. */
TESS_API bool tess_terrain_edit(tess_asset *asset, const tess_terrain_brush *brush,
                                tess_terrain_region *changed, tess_error *error);

#endif

/* From images to a terrain asset. */
#include "base/asset.h"
#include "base/error.h"
#include "base/reserved.h"
#include "terrain/apron.h"
#include "terrain/paint.h"
#include "terrain/source.h"

enum { DEFAULT_LATTICE = 16, DEFAULT_MIN_FACTOR = 3 };

static bool check_image(const tess_image *image, const char *role, tess_error *error) {
    return !image || tess_image_check(image, error) || tess_fail_in(error, role);
}

/* The part of a source that is cooked. Samples are counted over the whole grid, so that two tiles
 * work out what they share from the same numbers. */
typedef struct source_window {
    const tess_terrain_source *source;
    tess_terrain_source_extension more;
    bool source_corners,
        corners; /* whether the source's heights and the terrain's lie on corners */
    uint32_t source_sides[2], grid_sides[2]; /* in samples of the heights */
    uint32_t sides[2], first[2];
    uint32_t layer_steps[2]; /* with corner samples: the layers' texels per sample of the heights */
} source_window;

static void set_axis(source_window *self, int axis, uint32_t side) {
    const uint32_t *tiles = self->more.tiles, *tile = self->more.tile;
    self->source_sides[axis] = self->grid_sides[axis] = self->sides[axis] = side;
    if (!tiles[0]) return;
    uint32_t steps = (side - self->source_corners + tiles[axis] - 1) / tiles[axis];
    self->sides[axis] = steps + 1;
    self->grid_sides[axis] = tiles[axis] * steps + 1;
    self->first[axis] = steps * (axis ? tiles[1] - 1 - tile[1] : tile[0]);
}

static bool open_window(source_window *self, const tess_terrain_source *source, tess_error *error) {
    *self = (source_window){.source = source, .source_corners = tess_source_has_corners(source)};
    if (source->extension) self->more = *source->extension;
    const tess_image *heights = source->heights;
    const uint32_t *tiles = self->more.tiles;
    if ((unsigned)self->more.samples > TESS_SAMPLES_CENTRES)
        return tess_fail(error, TESS_ERROR_INPUT, "%u is no kind of samples",
                         (unsigned)self->more.samples);
    if (!check_image(self->more.ground, "the ground", error) ||
        !tess_check_tile(tiles, self->more.tile, error))
        return false;
    if (heights->width < TESS_MAX(tiles[0], 1) + self->source_corners ||
        heights->height < TESS_MAX(tiles[1], 1) + self->source_corners)
        return tess_fail(error, TESS_ERROR_INPUT, "%u x %u samples are too few for %s",
                         heights->width, heights->height,
                         tiles[0] ? "so many tiles" : "one on each corner");
    self->corners = self->source_corners || tiles[0];
    set_axis(self, 0, heights->width);
    set_axis(self, 1, heights->height);
    return true;
}

static bool nests(uint32_t side, uint32_t other) {
    return side == other ||
           (side > 2 && ((side - 1) % (other - 1) == 0 || (other - 1) % (side - 1) == 0));
}

/* A picture beside heights on corners has its texels there too if the two grids nest. */
static bool is_on_corners(const source_window *self, const tess_image *image) {
    return self->source_corners && nests(image->width, self->source_sides[0]) &&
           nests(image->height, self->source_sides[1]);
}

/* Never coarser than the heights, or a spade could not leave its mark. */
static uint32_t layer_side(source_window *self, int axis) {
    const tess_image *painted[] = {self->source->layers, self->source->mask, self->more.ground};
    uint32_t own = self->source_sides[axis] - self->source_corners, finest = own;
    for (size_t i = 0; i < TESS_COUNT(painted); i++)
        if (painted[i])
            finest = TESS_MAX(finest, (axis ? painted[i]->height : painted[i]->width) -
                                          is_on_corners(self, painted[i]));
    if (!self->corners) return finest;
    uint32_t steps = self->sides[axis] - 1, most = TESS_MAX((TESS_MAX_IMAGE_SIDE - 1) / steps, 1);
    self->layer_steps[axis] = TESS_MIN((finest + own - 1) / own, most);
    return steps * self->layer_steps[axis] + 1;
}

static tess_terrain lay_out(source_window *self) {
    const tess_terrain_source *source = self->source;
    uint32_t layer_width = layer_side(self, 0), layer_height = layer_side(self, 1);
    tess_terrain terrain = {
        .columns = source->columns ? source->columns : DEFAULT_LATTICE,
        .rows = source->rows ? source->rows : DEFAULT_LATTICE,
        .water_level = source->water_level,
        .min_factor = source->min_factor != 0 ? source->min_factor : DEFAULT_MIN_FACTOR,
        .heights = {self->sides[0], self->sides[1], 1, TESS_TEXEL_F32, NULL},
        .layers = {layer_width, layer_height, TESS_TERRAIN_LAYERS, TESS_TEXEL_U8, NULL}};
    tess_source_size(terrain.size, source);
    for (int axis = 0; self->more.tiles[0] && axis < 2; axis++)
        terrain.size[axis] = (float)((double)terrain.size[axis] * (self->sides[axis] - 1) /
                                     (self->source_sides[axis] - self->source_corners));
    return terrain;
}

static bool add_extension(tess_terrain *terrain, tess_pool *pool, const source_window *self) {
    if (!self->corners) return true;
    tess_terrain_extension *more = TESS_NEW(pool, tess_terrain_extension, 1);
    if (!more) return false;
    const uint32_t *tiles = self->more.tiles, *tile = self->more.tile;
    *more = (tess_terrain_extension){
        .corner_samples = true, .tiles = {tiles[0], tiles[1]}, .tile = {tile[0], tile[1]}};
    terrain->extension = more;
    if (!tiles[0]) return true;
    more->apron = tess_apron_width(terrain);
    more->apron_heights = TESS_NEW(pool, float, tess_apron_size(terrain));
    return more->apron_heights != NULL;
}

static void fill_heights(const tess_terrain *terrain, const source_window *self) {
    const tess_terrain_source *source = self->source;
    const tess_image *from = source->heights;
    int32_t apron = tess_stored_apron(terrain);
    for (int32_t y = -apron; y < (int32_t)self->sides[1] + apron; y++)
        for (int32_t x = -apron; x < (int32_t)self->sides[0] + apron; x++) {
            int32_t column = x + (int32_t)self->first[0], row = y + (int32_t)self->first[1];
            bool inside = (uint32_t)column < from->width && (uint32_t)row < from->height;
            float sample = inside
                               ? tess_texel_get(from, ((size_t)row * from->width + (size_t)column) *
                                                          from->channels)
                               : tess_extrapolate(from, self->grid_sides, column, row);
            *tess_height_address(terrain, x, y) = (sample - source->midlevel) * source->scale;
        }
}

/* Where a texel of the terrain's layers lies on a picture that has `side` texels along the axis. */
static float picture_coordinate(const source_window *self, int axis, size_t texel, uint32_t side,
                                bool on_corners) {
    size_t steps = self->layer_steps[axis];
    double sample = (double)(self->first[axis] * steps + texel) / (double)steps;
    double share = self->source_corners ? sample / (self->source_sides[axis] - 1)
                                        : (sample + 0.5) / self->source_sides[axis];
    return (float)(on_corners ? (share * (side - 1) + 0.5) / side : share);
}

/* Lowers a layer to a picture's channel, where that is less. */
static void limit_layer(const tess_terrain *terrain, const source_window *self, uint32_t layer,
                        const tess_image *image, uint32_t channel) {
    const tess_image *layers = &terrain->layers;
    bool same_size =
        !self->corners && image->width == layers->width && image->height == layers->height;
    bool on_corners = is_on_corners(self, image);
    for (size_t y = 0, i = 0; y < layers->height; y++)
        for (size_t x = 0; x < layers->width; x++, i++) {
            float uv[2];
            if (self->corners) {
                uv[0] = picture_coordinate(self, 0, x, image->width, on_corners);
                uv[1] = picture_coordinate(self, 1, y, image->height, on_corners);
            } else tess_texel_uv(uv, terrain, layers, (float)x, (float)y);
            float value = same_size ? tess_texel_get(image, i * image->channels + channel)
                                    : tess_sample_channel(image, channel, uv);
            size_t at = i * TESS_TERRAIN_LAYERS + layer;
            if (!(value >= tess_texel_get(layers, at))) tess_texel_set(layers, at, value);
        }
}

static void fill_layers(const tess_terrain *terrain, const source_window *self) {
    const tess_terrain_source *source = self->source;
    bool rgb = source->layers && source->layers->channels >= 3;
    const uint8_t most[TESS_TERRAIN_LAYERS] = {UINT8_MAX, rgb ? UINT8_MAX : 0, rgb ? UINT8_MAX : 0,
                                               UINT8_MAX};
    uint8_t *texels = terrain->layers.texels;
    for (size_t i = 0; i < tess_image_bytes(&terrain->layers); i++)
        texels[i] = most[i % TESS_TERRAIN_LAYERS];
    for (uint32_t layer = 0; source->layers && layer < (rgb ? 3U : 1U); layer++)
        limit_layer(terrain, self, layer, source->layers, layer);
    if (source->mask) limit_layer(terrain, self, TESS_LAYER_GROUND, source->mask, 0);
    if (self->more.ground) limit_layer(terrain, self, TESS_LAYER_GROUND, self->more.ground, 0);
}

static void set_bounds(tess_asset *asset) {
    const tess_terrain *terrain = asset->terrain;
    float range[2], origin[2];
    tess_image_range(range, &terrain->heights);
    tess_origin_uv(origin, terrain);
    const float *size = terrain->size;
    v3_store(asset->bounds[0],
             (v3){(0 - origin[0]) * size[0], range[0], (origin[1] - 1) * size[1]});
    v3_store(asset->bounds[1], (v3){(1 - origin[0]) * size[0], range[1], origin[1] * size[1]});
}

static tess_material ground_material(void) {
    tess_binding none = {TESS_NO_MAP, tess_sampler_spelled_out((tess_sampler){.transform = {0}})};
    v3 grass = tess_palette[TESS_PAINT_GRASS];
    return (tess_material){.name = "ground",
                           .base_color = {grass.x, grass.y, grass.z, 1},
                           .height = none,
                           .color = none,
                           .normal = none};
}

static bool cook(tess_asset *asset, const tess_terrain_source *source, tess_error *error) {
    if (source && !TESS_CHECK_EXTENDED(source, tess_terrain_source, error)) return false;
    if (!source || !source->heights)
        return tess_fail(error, TESS_ERROR_INPUT, "a terrain needs a height image");
    if (!check_image(source->heights, "the heights", error) ||
        !check_image(source->layers, "the layers", error) ||
        !check_image(source->mask, "the mask", error))
        return false;
    source_window window;
    if (!open_window(&window, source, error)) return false;
    tess_terrain terrain = lay_out(&window);
    if (!tess_terrain_check_shape(&terrain, error)) return false;

    tess_pool *pool = tess_owner_pool(asset);
    if (!add_extension(&terrain, pool, &window)) return tess_fail_memory(error);
    tess_material material = ground_material();
    terrain.heights.texels = tess_pool_alloc(pool, tess_image_bytes(&terrain.heights), 1);
    terrain.layers.texels = tess_pool_alloc(pool, tess_image_bytes(&terrain.layers), 1);
    *asset = (tess_asset){.index_size = tess_index_size_for(0),
                          .material_count = 1,
                          .materials = tess_pool_copy(pool, &material, 1, sizeof material),
                          .terrain = tess_pool_copy(pool, &terrain, 1, sizeof terrain)};
    if (pool->failed) return tess_fail_memory(error);
    fill_heights(&terrain, &window);
    fill_layers(&terrain, &window);
    set_bounds(asset);
    return tess_terrain_check(&terrain, error);
}

tess_asset *tess_terrain_cook(const tess_terrain_source *source, tess_error *error) {
    tess_asset *asset = tess_owner_new(sizeof *asset);
    if (asset ? cook(asset, source, error) : tess_fail_memory(error)) return asset;
    tess_asset_free(asset);
    return NULL;
}

#include "formats/import/pictures.h"

#include "base/texels.h"

#include <string.h>
#include <sys/stat.h>

enum { SURVEY_TEXELS = 1 << 16, FEWEST_HEIGHT_LEVELS = 8 };
static const float GREY_TOLERANCE = 4.0f / 255; /* what JPEG adds */

static bool unpack_texels(tess_picture *picture, const tess_embedded *raw, tess_error *error) {
    if (!raw->width || raw->width > TESS_MAX_IMAGE_SIDE || raw->height > TESS_MAX_IMAGE_SIDE)
        return tess_fail(error, TESS_ERROR_LIMIT, "%s: %u x %u is no usable size", picture->name,
                         raw->width, raw->height);
    picture->image = tess_image_new(&picture->pool, raw->width, raw->height, 4, TESS_TEXEL_U8);
    uint8_t *out = picture->image.texels;
    if (!out) return tess_fail_memory(error);
    for (size_t row = raw->height; row-- > 0;) {
        const uint8_t *in = raw->data + 4 * row * raw->width;
        for (size_t x = 0; x < raw->width; x++, in += 4, out += 4)
            memcpy(out, (uint8_t[]){in[2], in[1], in[0], in[3]}, 4);
    }
    return true;
}

static bool decode(tess_picture *picture, const tess_embedded *embedded, tess_error *error) {
    if (!picture->embedded)
        return tess_image_read(&picture->image, &picture->pool, picture->name, error);
    const tess_embedded *held = &embedded[picture->embedded - 1];
    if (!held->data) return tess_fail(error, TESS_ERROR_INPUT, "%s: is empty", picture->name);
    if (held->height) return unpack_texels(picture, held, error);
    return tess_image_decode(&picture->image, &picture->pool, held->data, held->size, picture->name,
                             error);
}

static void list_places(tess_error *error, const tess_search *search, const tess_paths *tried) {
    char places[sizeof error->text / 2] = "";
    for (size_t i = 0, used = 0; i < tried->count && used < sizeof places; i++)
        used += (size_t)snprintf(places + used, sizeof places - used, "%s%s", i ? ", " : "",
                                 tried->items[i]);
    tess_error_set(error, TESS_ERROR_IO, "looked for %s%s%s", places,
                   search->texture_dir ? " and everywhere under " : "",
                   search->texture_dir ? search->texture_dir : "");
}

/* Fills in what tells the picture from all others; its name stays NULL if it is not found. */
static void identify(tess_gallery *gallery, tess_picture *wanted, const char *name,
                     const tess_map_reference *map, tess_error *error) {
    const tess_search *search = &gallery->search;
    if (map->embedded) {
        wanted->embedded = map->embedded;
        wanted->name = tess_pool_format(search->pool, "%s[%u]", search->mesh, map->embedded - 1);
        return;
    }
    tess_paths tried = {0};
    tess_sought sought = map->named_in ? TESS_SOUGHT_TEXTURE : TESS_SOUGHT_TYPED;
    wanted->name = tess_search_file(search, sought, name, map->named_in, &tried);
    if (!wanted->name) {
        list_places(error, search, &tried);
        return;
    }
    if (tried.count) tess_inform(gallery->notes, "found '%s' as %s", name, wanted->name);
    tess_paths_add(&gallery->read, search->pool, wanted->name);
    struct stat status = {0};
    stat(wanted->name, &status);
    wanted->device = status.st_dev;
    wanted->inode = status.st_ino;
}

bool tess_gallery_fetch(tess_gallery *gallery, tess_picture **picture, const char *name,
                        const tess_map_reference *map, const tess_embedded *embedded,
                        tess_error *error) {
    tess_picture wanted = {.next = gallery->pictures};
    *picture = NULL;
    identify(gallery, &wanted, name, map, error);
    if (gallery->search.pool->failed) return tess_fail_memory(error);
    if (!wanted.name) return true;
    for (*picture = gallery->pictures; *picture; *picture = (*picture)->next)
        if ((*picture)->embedded == wanted.embedded && (*picture)->device == wanted.device &&
            (*picture)->inode == wanted.inode)
            return true;
    if (decode(&wanted, embedded, error)) {
        *picture = tess_pool_copy(gallery->search.pool, &wanted, 1, sizeof wanted);
        if (!*picture) tess_fail_memory(error);
    }
    if (*picture) gallery->pictures = *picture;
    else tess_pool_free(&wanted.pool);
    return *picture != NULL;
}

const tess_image *tess_picture_colors(tess_picture *picture) {
    picture->is_used = true;
    return &picture->image;
}

const tess_image *tess_picture_normals(tess_gallery *gallery, tess_picture *picture,
                                       bool green_down) {
    const tess_image *image = &picture->image;
    tess_image *flipped = &picture->green_flipped;
    if (!green_down || image->channels < 3) return tess_picture_colors(picture);
    if (flipped->texels) return flipped;
    *flipped = *image;
    flipped->texels =
        tess_pool_copy(gallery->search.pool, image->texels, tess_image_bytes(image), 1);
    if (!flipped->texels) return NULL;
    size_t values = (size_t)image->width * image->height * image->channels;
    for (size_t green = 1; green < values; green += image->channels)
        tess_texel_set(flipped, green, 1 - tess_texel_get(image, green));
    return flipped;
}

const tess_image *tess_picture_height(tess_gallery *gallery, tess_picture *picture,
                                      tess_channel *channel, tess_error *error) {
    tess_channel asked = *channel;
    if (!picture->heights[asked].image.texels) {
        tess_image height;
        if (!tess_height_from_image(&height, gallery->search.pool, &picture->image, channel,
                                    picture->name, gallery->notes, error))
            return NULL;
        picture->is_used |= height.texels == picture->image.texels;
        picture->heights[asked].image = picture->heights[*channel].image = height;
        picture->heights[asked].channel = picture->heights[*channel].channel = *channel;
    }
    /* One pointer for one channel, however it was asked for, so that materials share the map. */
    *channel = picture->heights[asked].channel;
    return &picture->heights[*channel].image;
}

/* Odd, so that the surveyed texels do not line up in columns. */
static size_t survey_step(const tess_image *image) {
    return (size_t)image->width * image->height / SURVEY_TEXELS | 1;
}

bool tess_picture_is_grey(const tess_picture *picture) {
    const tess_image *image = &picture->image;
    size_t values = (size_t)image->width * image->height * image->channels;
    for (size_t at = 0; image->channels >= 3 && at < values;
         at += survey_step(image) * image->channels)
        for (size_t other = at + 1; other < at + 3; other++)
            if (fabsf(tess_texel_get(image, other) - tess_texel_get(image, at)) > GREY_TOLERANCE)
                return false;
    return true;
}

bool tess_picture_has_height_in_alpha(const tess_picture *picture) {
    const tess_image *image = &picture->image;
    if (image->channels != 4) return false;
    bool seen[UINT8_MAX + 1] = {0};
    size_t levels = 0, surveyed = 0, opaque = 0;
    for (size_t at = 0; at < (size_t)image->width * image->height; at += survey_step(image)) {
        uint8_t level = (uint8_t)(tess_clamp(tess_texel_get(image, 4 * at + 3), 0, 1) * UINT8_MAX);
        levels += !seen[level];
        seen[level] = true;
        opaque += level == UINT8_MAX;
        surveyed++;
    }
    return levels >= FEWEST_HEIGHT_LEVELS && opaque < surveyed / 2;
}

void tess_gallery_free_unused(tess_gallery *gallery) {
    for (tess_picture *picture = gallery->pictures; picture; picture = picture->next)
        if (!picture->is_used) tess_pool_free(&picture->pool);
}

void tess_gallery_free(tess_gallery *gallery) {
    for (tess_picture *picture = gallery->pictures; picture; picture = picture->next)
        tess_pool_free(&picture->pool);
}

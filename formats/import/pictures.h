/* The images of one import. Each is found and decoded once, however many materials use it. */
#ifndef TESS_FORMATS_PICTURES_H
#define TESS_FORMATS_PICTURES_H

#include "formats/import/scene.h"

#include <sys/types.h>

typedef struct tess_picture {
    struct tess_picture *next;
    const char *name; /* its path */
    dev_t device;
    ino_t inode;
    uint32_t embedded; /* as in tess_map_reference */
    tess_pool pool;    /* holds the texels of `image` */
    bool is_used;      /* a material points at those texels */
    tess_image image, green_flipped;
    struct {
        tess_image image;
        tess_channel channel;
    } heights[TESS_CHANNEL_LUMA + 1]; /* by the channel that was asked for */
} tess_picture;

typedef struct tess_gallery {
    tess_search search;
    tess_notes *notes;
    tess_picture *pictures;
    tess_paths read; /* the files among them */
} tess_gallery;

/* Leaves `*picture` NULL, and says where it looked in `error`, if there is no such file. That is
 * no failure. `name` is that of `map`, with any tile's number filled in. */
bool tess_gallery_fetch(tess_gallery *gallery, tess_picture **picture, const char *name,
                        const tess_map_reference *map, const tess_embedded *embedded,
                        tess_error *error);

/* Each returns an image that lasts until the gallery is freed, or NULL. */
const tess_image *tess_picture_colors(tess_picture *picture);
const tess_image *tess_picture_normals(tess_gallery *gallery, tess_picture *picture,
                                       bool green_down);
const tess_image *tess_picture_height(tess_gallery *gallery, tess_picture *picture,
                                      tess_channel *channel, tess_error *error);

bool tess_picture_is_grey(const tess_picture *picture);
/* Whether it has an alpha that varies like a height, rather than a mask or a constant. */
bool tess_picture_has_height_in_alpha(const tess_picture *picture);

void tess_gallery_free_unused(tess_gallery *gallery);
void tess_gallery_free(tess_gallery *gallery);

#endif

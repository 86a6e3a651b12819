/* Choosing the channels to read among an OpenEXR file's parts and layers. */
#ifndef TESS_FORMATS_IMAGE_EXR_LAYERS_H
#define TESS_FORMATS_IMAGE_EXR_LAYERS_H

#include "formats/image/codec.h"

#include <openexr.h>

typedef struct tess_exr_layer {
    int part;
    const exr_attr_chlist_t *list; /* all of the part's channels */
    int sources[4];                /* each image channel's place in `list` */
    uint32_t channels;
} tess_exr_layer;

/* What the options name. By default, of the first part: the unnamed layer, else the only layer,
 * else the only channel. An error lists the layers. */
bool tess_exr_choose_layer(tess_exr_layer *layer, exr_const_context_t exr,
                           const tess_decoding *file);

#endif

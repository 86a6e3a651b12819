/* How to read an image file, and what was found. */
#ifndef TESS_FORMATS_IMAGE_OPTIONS_H
#define TESS_FORMATS_IMAGE_OPTIONS_H

#include "formats/base/notes.h"

#include <tesskit/image.h>

#define TESS_MAX_IMAGE_MEBIBYTES 4096U /* decoded: 16384 x 16384 texels of four floats */

typedef enum tess_byte_order {
    TESS_BYTE_ORDER_AUTO, /* whichever gives the smoother heights */
    TESS_BYTE_ORDER_LITTLE,
    TESS_BYTE_ORDER_BIG
} tess_byte_order;

/* What the integers of a one-channel image mean. */
typedef enum tess_elevation {
    TESS_ELEVATION_OFF,   /* 0 to 1 */
    TESS_ELEVATION_AUTO,  /* metres if they are signed, as in elevation models */
    TESS_ELEVATION_METRES /* metres; the image has floats then */
} tess_elevation;

/* The words for these on the command line. Each list ends with NULL. */
extern const char *const tess_byte_order_names[];
extern const char *const tess_elevation_names[];

typedef struct tess_image_options {
    const char *layer;          /* of an OpenEXR file: a layer, a part or one channel */
    const char *layer_option;   /* for messages; the default is "--height-layer" */
    tess_byte_order byte_order; /* of a raw file */
    tess_elevation elevation;
    const char *no_data; /* the number that marks missing samples, or "none"; default: the file's */
    /* Receives guesses and doubts. Without it, a file that may be damaged is refused. */
    tess_notes *notes;
} tess_image_options;

/* How a file was read. */
typedef struct tess_image_facts {
    const char *format;         /* "PNG" */
    tess_byte_order byte_order; /* of a raw file; else AUTO */
    bool in_metres;             /* its integers were taken for metres */
    size_t no_data_count;       /* missing samples; they are filled in from their neighbours */
    tess_image has_data;        /* if there are any: one U8 channel, 0 at them and 255 elsewhere */
} tess_image_facts;

#endif

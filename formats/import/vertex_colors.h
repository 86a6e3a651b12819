/* Vertex colours as linear RGBA, and the displacement mask that one of their channels gives. */
#ifndef TESS_FORMATS_VERTEX_COLORS_H
#define TESS_FORMATS_VERTEX_COLORS_H

#include "formats/import/reader.h"

static inline bool tess_wants_vertex_colors(const tess_import_options *options) {
    return options->vertex_colors != TESS_VERTEX_COLORS_NONE ||
           options->mask_channel != TESS_CHANNEL_AUTO;
}

/* Decodes the scene's colours, makes its mask, and drops colours that would change nothing. */
bool tess_finish_vertex_colors(tess_reader *reader);

#endif

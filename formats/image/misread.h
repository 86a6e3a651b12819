/* Signs that a height map is being read as something that it is not. */
#ifndef TESS_FORMATS_IMAGE_MISREAD_H
#define TESS_FORMATS_IMAGE_MISREAD_H

#include "formats/base/notes.h"

#include <tesskit/image.h>

/* For a colour image whose luma is taken for the height because no option named a channel. */
void tess_warn_if_luma_misleads(const tess_image *image, const char *name, tess_notes *notes);

#endif

/* One note for all that a format cannot hold of an asset. */
#ifndef TESS_FORMATS_EXPORT_LOSSES_H
#define TESS_FORMATS_EXPORT_LOSSES_H

#include "formats/export/writer.h"

void tess_note_losses(const tess_writer *writer);

#endif

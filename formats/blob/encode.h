/* An asset as the spans of a blob. */
#ifndef TESS_FORMATS_BLOB_ENCODE_H
#define TESS_FORMATS_BLOB_ENCODE_H

#include "formats/blob/writer.h"

/* Checks the asset and seals `out`, which starts zeroed and borrows the asset's large arrays. */
bool tess_blob_build(tess_blob_writer *out, const tess_asset *asset,
                     const tess_blob_options *options, tess_error *error);

#endif

/* Every section of a blob, in turn. */
#ifndef TESS_FORMATS_BLOB_SECTIONS_H
#define TESS_FORMATS_BLOB_SECTIONS_H

#include "formats/blob/reader.h"
#include "formats/blob/writer.h"

/* The error is a bare clause. */
bool tess_sections_check(const tess_asset *asset, tess_error *error);
void tess_sections_write(tess_blob_writer *out, const tess_asset *asset);
bool tess_sections_read(tess_asset *asset, tess_blob_reader *in);

/* Whether this version reads such a chunk, or skips it. */
bool tess_chunk_is_known(const tess_chunk *chunk);

#endif

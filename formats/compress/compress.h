/* Block compression of an asset's colour, normal and material maps, with their mip levels. */
#ifndef TESS_FORMATS_COMPRESS_H
#define TESS_FORMATS_COMPRESS_H

#include <tesskit/asset.h>

/* Gives every map but the height maps a full tess_mip_chain in the format that suits its roles. The
 * map's own texels become what that chain decodes to, so every reader shows the same picture.
 * `asset` is one that this library returned. After a failure it is as it was. */
bool tess_compress_maps(tess_asset *asset, uint32_t threads, tess_error *error);

#endif

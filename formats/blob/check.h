/* The rules that every asset in a blob obeys, so that tessellators and shaders can trust it. Each
 * error is a bare clause, which the reader and the writer put into their own sentence. */
#ifndef TESS_FORMATS_BLOB_CHECK_H
#define TESS_FORMATS_BLOB_CHECK_H

#include <tesskit/asset.h>

/* These three read no array, so that a reader can call them before it allocates one. */
bool tess_blob_check_counts(const tess_asset *asset, tess_error *error);
bool tess_blob_check_map_shape(const tess_image *base, uint32_t level_count, tess_error *error);
bool tess_blob_check_joint_count(uint32_t joint_count, tess_error *error);

/* Every rule, those above included. */
bool tess_blob_check_asset(const tess_asset *asset, tess_error *error);

/* The size and type of a mip level of `base`, without texels. */
tess_image tess_mip_shape(const tess_image *base, uint32_t level);

#endif

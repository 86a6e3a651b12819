/* An asset as plain files with a JSON index, for engines with a format of their own. */
#ifndef TESS_FORMATS_EXTRACT_H
#define TESS_FORMATS_EXTRACT_H

#include <tesskit/asset.h>

/* Makes `folder` if need be. Files are named by number, never by a name from the asset. `input`
 * is a file that none of them may replace. */
bool tess_extract(const char *folder, const tess_asset *asset, const char *input,
                  tess_error *error);

#endif

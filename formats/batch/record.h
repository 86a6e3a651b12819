/* What a batch remembers of one asset: enough to skip it, and still to report on it in full.
 * A record holds no time and no path of the output folder, so it is as reproducible as the blob. */
#ifndef TESS_FORMATS_RECORD_H
#define TESS_FORMATS_RECORD_H

#include "base/pool.h"

typedef struct tess_texts {
    const char **items;
    size_t count;
} tess_texts;

/* No text is NULL once parsed. Counts are doubles, as JSON has them. */
typedef struct tess_record {
    const char *version;                 /* of tesskit, with a digest of its code */
    const char *settings, *blob;         /* digests */
    tess_texts inputs, digests, missing; /* one digest per input */
    tess_texts saved_maps;
    tess_texts notes, warnings;
    const char *error; /* "" unless the build failed, and such a record is never kept */
    double patches, input_bytes, blob_bytes;
    double gap_before, gap_after;
    double sculpt_diagonal;                     /* 0 without a sculpt */
    double sculpt_mean, sculpt_p99, sculpt_max; /* distances to it */
    double verified, cracks;                    /* `verified` and `pictured` are 0 or 1 */
    double pictured;
    const char *preview;                                  /* PNG in base64, or "" */
    tess_texts captions, seam_pictures, density_pictures; /* one each per map; PNG in base64 */
} tess_record;

/* False for anything but a whole record. */
bool tess_record_parse(tess_record *record, tess_pool *pool, const void *data, size_t size);
/* NULL if memory ran out. */
const char *tess_record_print(const tess_record *record, tess_pool *pool);

#endif

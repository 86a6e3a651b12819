/* Dependency files that both Make and Ninja read. */
#ifndef TESS_FORMATS_DEPFILE_H
#define TESS_FORMATS_DEPFILE_H

#include "formats/base/notes.h"

typedef struct tess_depfile_rule {
    const char *target;
    const char *const *inputs;
    size_t input_count;
} tess_depfile_rule;

/* Writes the rules, then an empty rule for each input, so that Make survives its deletion.
 *
 * A name that only Make can express is written for Make with a warning: Ninja then rebuilds the
 * target on every run, which is slow but never stale. A name that would break either is an error,
 * and so is a `path` that names one of the rules' files. */
bool tess_depfile_write(const char *path, const tess_depfile_rule *rules, size_t rule_count,
                        tess_notes *notes, tess_error *error);

#endif

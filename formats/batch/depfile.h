/* Dependency files that both Make and Ninja read. */
#ifndef TESS_FORMATS_DEPFILE_H
#define TESS_FORMATS_DEPFILE_H

#include "formats/base/notes.h"

typedef struct tess_depfile_rule {
    const char *target;
    const char *const *inputs;
    size_t input_count;
} tess_depfile_rule;

/* A folder as an input: "PATH/.", which is no goal of the same name, and no archive member if PATH
 * ends in a parenthesis. NULL if memory ran out. */
const char *tess_depfile_folder(tess_pool *pool, const char *path);

/* Adds to the rule's inputs the folders that would change if a file that was sought in vain
 * appeared. Both tools would take the missing file itself for a reason to build every time. False
 * if memory ran out. */
bool tess_depfile_add_missing(tess_depfile_rule *rule, tess_pool *pool, const char *const *missing,
                              size_t count);

/* Writes the rules, then an empty rule for each input, so that Make survives its deletion.
 *
 * A name that only Make can express is written for Make with a warning: Ninja then rebuilds the
 * target on every run, which is slow but never stale. A name that would break either is an error,
 * and so is a `path` that names one of the rules' files. */
bool tess_depfile_write(const char *path, const tess_depfile_rule *rules, size_t rule_count,
                        tess_notes *notes, tess_error *error);

#endif

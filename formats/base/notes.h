/* What a reader or a command found and assumed, kept for the summary, --json and reports. */
#ifndef TESS_FORMATS_NOTES_H
#define TESS_FORMATS_NOTES_H

#include "base/error.h"
#include "base/pool.h"

typedef struct tess_note {
    bool warning;
    const char *text;
} tess_note;

typedef struct tess_notes {
    tess_note *items;
    size_t count, capacity;
    size_t *slots, slot_count; /* a hash set of the texts: positions in `items`, from 1 */
    tess_pool pool;
} tess_notes;

/* `notes` may be NULL. A text that is already there is not added again. */
void tess_notes_add(tess_notes *notes, bool warning, const char *format, ...) TESS_PRINTF(3, 4);
void tess_notes_free(tess_notes *notes);

#define tess_inform(notes, ...) tess_notes_add(notes, false, __VA_ARGS__)
#define tess_warn(notes, ...) tess_notes_add(notes, true, __VA_ARGS__)

#endif

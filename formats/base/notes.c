#include "formats/base/notes.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void tess_notes_add(tess_notes *notes, bool warning, const char *format, ...) {
    if (!notes) return;
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    for (size_t i = 0; i < notes->count; i++)
        if (strcmp(notes->items[i].text, text) == 0) return;
    tess_note *items = tess_pool_reserve(&notes->pool, notes->items, &notes->capacity,
                                         notes->count + 1, sizeof *items);
    if (!items) return;
    notes->items = items;
    const char *kept = tess_pool_text(&notes->pool, text);
    if (kept) items[notes->count++] = (tess_note){warning, kept};
}

void tess_notes_free(tess_notes *notes) {
    tess_pool_free(&notes->pool);
    *notes = (tess_notes){0};
}

#include "formats/base/notes.h"

#include "base/hash.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* The slot that holds `text`, or the empty one where it belongs. */
static size_t *find_slot(const tess_notes *notes, const char *text) {
    uint64_t hash = 0;
    for (const char *at = text; *at; at++) hash = tess_hash(hash, (unsigned char)*at);
    size_t slot = tess_hash_slot(hash, notes->slot_count);
    while (notes->slots[slot] && strcmp(notes->items[notes->slots[slot] - 1].text, text) != 0)
        slot = (slot + 1) % notes->slot_count;
    return &notes->slots[slot];
}

static bool make_room(tess_notes *notes) {
    tess_note *items = tess_pool_reserve(&notes->pool, notes->items, &notes->capacity,
                                         notes->count + 1, sizeof *items);
    if (!items) return false;
    notes->items = items;
    if (notes->slot_count >= 2 * notes->capacity) return true;
    size_t *slots = TESS_ZEROED(&notes->pool, size_t, 2 * notes->capacity);
    if (!slots) return false;
    tess_pool_release(&notes->pool, notes->slots);
    notes->slots = slots;
    notes->slot_count = 2 * notes->capacity;
    for (size_t i = 0; i < notes->count; i++) *find_slot(notes, items[i].text) = i + 1;
    return true;
}

void tess_notes_add(tess_notes *notes, bool warning, const char *format, ...) {
    if (!notes) return;
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (!make_room(notes)) return;
    size_t *slot = find_slot(notes, text);
    const char *kept = *slot ? NULL : tess_pool_text(&notes->pool, text);
    if (!kept) return;
    notes->items[notes->count++] = (tess_note){warning, kept};
    *slot = notes->count;
}

void tess_notes_free(tess_notes *notes) {
    tess_pool_free(&notes->pool);
    *notes = (tess_notes){0};
}

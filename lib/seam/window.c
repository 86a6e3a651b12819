#include "seam/window.h"

enum { WAITING, TAKEN, DONE };

bool tess_window_begin(tess_window *window, tess_pool *pool, const tess_pieces *pieces,
                       uint32_t largest_core) {
    size_t most = TESS_MIN(2 * (size_t)largest_core, pieces->count);
    *window = (tess_window){pieces, TESS_ZEROED(pool, uint8_t, pieces->count),
                            .entries = TESS_NEW(pool, tess_window_piece, most),
                            .order = TESS_NEW(pool, uint32_t, most)};
    return !pool->failed;
}

/* False if the window is full. */
static bool take(tess_window *self, uint32_t core, uint32_t piece, uint32_t parent,
                 float distance) {
    if (self->states[piece] != WAITING) return true;
    if (self->count == 2 * core) return false;
    self->states[piece] = TAKEN;
    self->entries[self->count] =
        (tess_window_piece){piece, parent, self->count < core ? 0 : distance, 1, self->count, 0};
    self->count++;
    return true;
}

static bool take_neighbours(tess_window *self, uint32_t core, uint32_t entry) {
    const tess_pieces *pieces = self->pieces;
    uint32_t piece = self->entries[entry].piece;
    float distance = self->entries[entry].distance + pieces->lengths[piece];
    bool room = (!pieces->continues[piece + 1] || take(self, core, piece + 1, entry, distance)) &&
                (!pieces->continues[piece] || take(self, core, piece - 1, entry, distance));
    for (uint32_t i = pieces->link_starts[piece]; room && i < pieces->link_starts[piece + 1]; i++)
        room = take(self, core, pieces->links[i], entry, distance);
    return room;
}

/* A postorder of the search's tree, with the largest branch first. A ribbon then stays in one run,
 * and the texels of a junction wait only for its smaller branches. */
static void find_order(tess_window *self) {
    tess_window_piece *entries = self->entries;
    for (uint32_t i = self->count; i-- > 0;) {
        tess_window_piece *parent = &entries[entries[i].parent];
        if (parent == &entries[i]) continue;
        parent->size += entries[i].size;
        if (parent == &entries[parent->heaviest] ||
            entries[i].size > entries[parent->heaviest].size)
            parent->heaviest = i;
    }
    /* `first` is where the subtree starts, and then where its next smaller branch does. */
    uint32_t next_root = 0;
    for (uint32_t i = 0; i < self->count; i++) {
        tess_window_piece *entry = &entries[i], *parent = &entries[entry->parent];
        uint32_t *cursor = parent == entry ? &next_root : &parent->first;
        if (parent == entry || parent->heaviest != i) {
            entry->first = *cursor;
            *cursor += entry->size;
        }
        self->order[entry->first + entry->size - 1] = entry->piece;
        if (entry->heaviest == i) continue;
        entries[entry->heaviest].first = entry->first;
        entry->first += entries[entry->heaviest].size;
    }
}

bool tess_window_grow(tess_window *window, uint32_t core, float overlap) {
    for (uint32_t i = 0; i < window->count; i++)
        if (window->states[window->entries[i].piece] == TAKEN)
            window->states[window->entries[i].piece] = WAITING;
    window->count = 0;
    while (window->next < window->pieces->count && window->states[window->next] == DONE)
        window->next++;
    bool room = true;
    uint32_t searched = 0;
    for (size_t root = window->next; room && window->count < core && root < window->pieces->count;
         root++) {
        take(window, core, (uint32_t)root, window->count, 0);
        for (; room && searched < window->count; searched++)
            if (window->entries[searched].distance < overlap)
                room = take_neighbours(window, core, searched);
    }
    window->core_count = TESS_MIN(window->count, core);
    find_order(window);
    return room;
}

void tess_window_finish(tess_window *window) {
    for (uint32_t i = 0; i < window->core_count; i++)
        window->states[window->entries[i].piece] = DONE;
}

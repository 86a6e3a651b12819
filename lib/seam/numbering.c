#include "seam/numbering.h"

enum { FIRST_CAPACITY = 256 };

typedef struct tess_numbering_slot {
    uint64_t hash;
    uint32_t number;
    bool taken;
} slot;

static slot *find(slot *slots, size_t capacity, uint64_t hash) {
    size_t at = hash & (capacity - 1);
    while (slots[at].taken && slots[at].hash != hash) at = (at + 1) & (capacity - 1);
    return &slots[at];
}

static bool grow(tess_numbering *self) {
    size_t capacity = self->capacity ? 2 * self->capacity : FIRST_CAPACITY;
    slot *slots = TESS_ZEROED(self->pool, slot, capacity);
    if (!slots) return false;
    for (size_t i = 0; i < self->capacity; i++)
        if (self->slots[i].taken) *find(slots, capacity, self->slots[i].hash) = self->slots[i];
    tess_pool_release(self->pool, self->slots);
    self->slots = slots;
    self->capacity = capacity;
    return true;
}

uint32_t tess_numbering_add(tess_numbering *numbering, uint64_t hash) {
    if (4 * numbering->count >= 3 * numbering->capacity && !grow(numbering)) return TESS_NO_NUMBER;
    slot *found = find(numbering->slots, numbering->capacity, hash);
    if (!found->taken) *found = (slot){hash, (uint32_t)numbering->count++, true};
    return found->number;
}

uint32_t tess_numbering_find(const tess_numbering *numbering, uint64_t hash) {
    const slot *found = numbering->slots ? find(numbering->slots, numbering->capacity, hash) : NULL;
    return found && found->taken ? found->number : TESS_NO_NUMBER;
}

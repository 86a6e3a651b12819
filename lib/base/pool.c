#include "base/pool.h"

#include "base/system.h"

#include <stdlib.h>
#include <string.h>
#include <tesskit/hooks.h>

/* Precedes every allocation, and is padded to keep the alignment that malloc() gives. */
typedef union tess_pool_block {
    struct {
        union tess_pool_block *previous, *next;
        void (*release)(void *user, void *block, size_t size); /* NULL for free() */
        void *user;
        size_t size; /* with this header */
    };
    char padding[48];
} block;

typedef union owner_header {
    tess_pool pool;
    char padding[16];
} owner_header;

_Static_assert(sizeof(block) % 16 == 0 && sizeof(owner_header) % 16 == 0, "headers keep alignment");

static block *new_block(size_t payload, bool zeroed) {
    const tess_hooks *hooks = tess_current_hooks();
    size_t size = sizeof(block) + payload;
    block *head = NULL;
    if (hooks->allocate) head = hooks->allocate(hooks->user, size);
    else head = zeroed ? calloc(1, size) : malloc(size);
    if (!head) return NULL;
    if (!hooks->allocate) tess_prefer_huge_pages(head, size);
    else if (zeroed) memset(head, 0, size);
    *head = (block){.release = hooks->release, .user = hooks->user, .size = size};
    return head;
}

static void free_block(block *head) {
    if (head->release) head->release(head->user, head, head->size);
    else free(head);
}

static block *resize_block(block *head, size_t payload) {
    if (!head->release && !tess_current_hooks()->allocate) {
        block *moved = realloc(head, sizeof(block) + payload);
        if (!moved) return NULL;
        moved->size = sizeof(block) + payload;
        tess_prefer_huge_pages(moved, moved->size);
        return moved;
    }
    block *moved = new_block(payload, false);
    if (!moved) return NULL;
    memcpy(moved + 1, head + 1, (moved->size < head->size ? moved : head)->size - sizeof(block));
    free_block(head);
    return moved;
}

static void *attach(tess_pool *pool, block *head) {
    if (!head) {
        pool->failed = true;
        return NULL;
    }
    head->previous = NULL;
    head->next = pool->blocks;
    if (head->next) head->next->previous = head;
    pool->blocks = head;
    return head + 1;
}

static block *detach(tess_pool *pool, void *items) {
    block *head = (block *)items - 1;
    if (head->next) head->next->previous = head->previous;
    *(head->previous ? &head->previous->next : &pool->blocks) = head->next;
    return head;
}

static bool fits(size_t count, size_t size) {
    return size == 0 || count <= (PTRDIFF_MAX - sizeof(block)) / size;
}

void *tess_pool_alloc(tess_pool *pool, size_t count, size_t size) {
    return attach(pool, fits(count, size) ? new_block(count * size, false) : NULL);
}

void *tess_pool_zeroed(tess_pool *pool, size_t count, size_t size) {
    return attach(pool, fits(count, size) ? new_block(count * size, true) : NULL);
}

void *tess_pool_copy(tess_pool *pool, const void *items, size_t count, size_t size) {
    void *copy = tess_pool_alloc(pool, count, size);
    if (copy && count) memcpy(copy, items, count * size);
    return copy;
}

char *tess_pool_text(tess_pool *pool, const char *text) {
    return tess_pool_copy(pool, text, strlen(text) + 1, 1);
}

void *tess_pool_resize(tess_pool *pool, void *items, size_t count, size_t size) {
    if (!items || !fits(count, size)) return tess_pool_alloc(pool, count, size);
    block *head = detach(pool, items);
    block *moved = resize_block(head, count * size);
    if (!moved) attach(pool, head);
    return attach(pool, moved);
}

void *tess_pool_reserve(tess_pool *pool, void *items, size_t *capacity, size_t count, size_t size) {
    if (items && count <= *capacity) return items;
    size_t wanted = count > 2 * *capacity ? count : 2 * *capacity;
    void *grown = tess_pool_resize(pool, items, wanted, size);
    if (grown) *capacity = wanted;
    return grown;
}

void tess_pool_release(tess_pool *pool, void *items) {
    if (items) free_block(detach(pool, items));
}

void *tess_pool_move(tess_pool *to, tess_pool *from, void *items) {
    return items ? attach(to, detach(from, items)) : NULL;
}

void tess_pool_free(tess_pool *pool) {
    for (block *head = pool->blocks, *next = NULL; head; head = next) {
        next = head->next;
        free_block(head);
    }
    *pool = (tess_pool){0};
}

void *tess_owner_new(size_t size) {
    block *head = new_block(sizeof(owner_header) + size, true);
    return head ? (owner_header *)(head + 1) + 1 : NULL;
}

tess_pool *tess_owner_pool(void *owner) {
    return &((owner_header *)owner - 1)->pool;
}

void tess_owner_free(void *owner) {
    if (!owner) return;
    tess_pool_free(tess_owner_pool(owner));
    free_block((block *)((owner_header *)owner - 1) - 1);
}

#include "base/pool.h"

#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

typedef struct tess_pool_block {
    alignas(max_align_t) struct tess_pool_block *previous;
    struct tess_pool_block *next;
} block;

typedef struct owner_header {
    alignas(max_align_t) tess_pool pool;
} owner_header;

static void *attach(tess_pool *pool, block *head) {
    if (!head) {
        pool->failed = true;
        return NULL;
    }
    *head = (block){.next = pool->blocks};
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
    return attach(pool, fits(count, size) ? malloc(sizeof(block) + count * size) : NULL);
}

void *tess_pool_zeroed(tess_pool *pool, size_t count, size_t size) {
    return attach(pool, fits(count, size) ? calloc(1, sizeof(block) + count * size) : NULL);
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
    block *moved = realloc(head, sizeof(block) + count * size);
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
    if (items) free(detach(pool, items));
}

void *tess_pool_move(tess_pool *to, tess_pool *from, void *items) {
    return items ? attach(to, detach(from, items)) : NULL;
}

void tess_pool_free(tess_pool *pool) {
    for (block *head = pool->blocks, *next = NULL; head; head = next) {
        next = head->next;
        free(head);
    }
    *pool = (tess_pool){0};
}

void *tess_owner_new(size_t size) {
    owner_header *header = calloc(1, sizeof *header + size);
    return header ? header + 1 : NULL;
}

tess_pool *tess_owner_pool(void *owner) {
    return &((owner_header *)owner - 1)->pool;
}

void tess_owner_free(void *owner) {
    if (!owner) return;
    tess_pool_free(tess_owner_pool(owner));
    free((owner_header *)owner - 1);
}

#include "formats/blob/planes.h"

#include "base/vec.h"

#include <string.h>

enum {
    TILE = 128, /* records transposed at a time, so that they stay in the cache */
    TILE_BYTES = 8192
};

/* Deals bytes out to two halves. A compiler vectorises this, and not a wider stride. */
static void deal(uint8_t *restrict even, uint8_t *restrict odd, const uint8_t *restrict pairs,
                 size_t count) {
    for (size_t i = 0; i < count; i++) even[i] = pairs[2 * i], odd[i] = pairs[2 * i + 1];
}

/* Puts each record's first word first, then each one's second, and so on. */
static inline void sort_words(uint8_t *restrict to, const uint8_t *restrict from, size_t count,
                              size_t stride, size_t word) {
    for (size_t start = 0; start < stride; start += word)
        for (size_t i = 0; i < count; i++, to += word) memcpy(to, from + i * stride + start, word);
}

/* `count` records, which have one before them, into planes that lie `plane_size` apart. Whole words
 * move first. Then each deal halves them, until part p of the buffer has byte p of every word. */
static void split_tile(uint8_t *restrict planes, size_t plane_size, const uint8_t *restrict records,
                       size_t count, size_t stride) {
    uint8_t buffers[2][TILE_BYTES];
    const size_t size = count * stride, word = TESS_MIN(stride & -stride, 8);
    const uint8_t *before = records - stride;
    size_t at = 0;
    for (size_t i = 0; i < size; i++) buffers[at][i] = (uint8_t)(records[i] - before[i]);
    if (word < stride) {
        if (word == 8) sort_words(buffers[1], buffers[0], count, stride, 8);
        else if (word == 4) sort_words(buffers[1], buffers[0], count, stride, 4);
        else sort_words(buffers[1], buffers[0], count, stride, word);
        at = 1;
    }
    for (size_t parts = 1; parts < word; parts *= 2, at = !at)
        deal(buffers[!at], buffers[!at] + size / 2, buffers[at], size / 2);
    for (size_t byte = 0; byte < stride; byte++)
        memcpy(planes + byte * plane_size,
               buffers[at] + byte % word * (size / word) + byte / word * count, count);
}

void tess_split_planes(uint8_t *restrict planes, const uint8_t *restrict records, size_t size,
                       size_t stride) {
    size_t count = size / stride, tile = TILE_BYTES / stride;
    for (size_t byte = 0; byte < stride; byte++) planes[byte * count] = records[byte];
    for (size_t first = 1; tile && first < count; first += tile)
        split_tile(planes + first, count, records + first * stride, TESS_MIN(tile, count - first),
                   stride);
    for (size_t i = stride; !tile && i < size; i++)
        planes[i % stride * count + i / stride] = (uint8_t)(records[i] - records[i - stride]);
}

void tess_join_planes(uint8_t *restrict records, const uint8_t *restrict planes, size_t size,
                      size_t stride) {
    size_t count = size / stride;
    for (size_t first = 0; first < count; first += TILE)
        for (size_t byte = 0, end = TESS_MIN(first + TILE, count); byte < stride; byte++) {
            uint8_t sum = first ? records[(first - 1) * stride + byte] : 0;
            for (size_t i = first; i < end; i++)
                records[i * stride + byte] = sum = (uint8_t)(sum + planes[byte * count + i]);
        }
}

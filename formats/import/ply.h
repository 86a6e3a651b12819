/* The header of a PLY file, and a cursor over its values. */
#ifndef TESS_FORMATS_PLY_H
#define TESS_FORMATS_PLY_H

#include "formats/import/tokens.h"

enum { TESS_PLY_MOST_ELEMENTS = 32, TESS_PLY_MOST_PROPERTIES = 512 };

typedef struct tess_ply_type {
    uint8_t size; /* 0 for none */
    tess_number_kind kind;
} tess_ply_type;

typedef struct tess_ply_property {
    tess_span name;
    tess_ply_type length, value; /* only a list has the first */
} tess_ply_property;

typedef struct tess_ply_element {
    tess_span name;
    uint64_t count;
    size_t first_property, property_count;
} tess_ply_element;

typedef struct tess_ply {
    bool is_text, big_endian;
    bool understood; /* otherwise the file is left to Assimp */
    size_t element_count, property_count;
    tess_ply_element elements[TESS_PLY_MOST_ELEMENTS];
    tess_ply_property properties[TESS_PLY_MOST_PROPERTIES];
    tess_span header, body; /* the latter shrinks as it is read */
} tess_ply;

/* Returns whether the header has an end. A zero byte follows the file. */
bool tess_ply_open(tess_ply *ply, tess_span file);

/* Rewrites what Assimp would misread. It takes an element that it does not know for an empty one,
 * so those become edges, which it skips. And it takes a line feed at the start of binary data for
 * part of the header, so an edge of one byte goes before that. `file` comes from `pool`. Returns
 * false for lack of memory. */
bool tess_ply_prepare(tess_bytes *file, tess_pool *pool);

/* Each of the next two returns false at the end of the file. */
bool tess_ply_take(tess_ply *ply, double *value, tess_ply_type type);
bool tess_ply_skip_property(tess_ply *ply, const tess_ply_property *property);
/* Returns how many of its items were there. */
uint64_t tess_ply_skip_element(tess_ply *ply, const tess_ply_element *element);

#endif

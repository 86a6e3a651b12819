/* The syntax of FBX, binary or text: a tree of named records, each with a list of values. */
#ifndef TESS_FORMATS_FBX_RECORDS_H
#define TESS_FORMATS_FBX_RECORDS_H

#include "base/error.h"
#include "formats/base/text.h"

typedef enum tess_fbx_type {
    TESS_FBX_NUMBER,
    TESS_FBX_STRING, /* or raw bytes */
    TESS_FBX_TEXT_ARRAY,
    TESS_FBX_BINARY_ARRAY
} tess_fbx_type;

typedef struct tess_fbx_value {
    tess_fbx_type type;
    char element;    /* of a binary array: its letter in the file */
    bool compressed; /* likewise */
    double number;
    int64_t integer; /* the number, exactly if it is whole; or an array's length */
    tess_span bytes; /* within the file */
} tess_fbx_value;

typedef struct tess_fbx_record {
    tess_span name;
    tess_fbx_value *values;
    size_t value_count;
    struct tess_fbx_record *first_child, *next;
} tess_fbx_record;

bool tess_fbx_is_binary(tess_bytes file);

/* The file's records become the children of `root`, and point into `file`, after whose data a zero
 * byte follows. On failure `root` holds those before the fault. The error does not name the file.
 */
bool tess_fbx_parse(tess_fbx_record *root, tess_pool *pool, tess_bytes file, tess_error *error);

/* The rest accept NULL for a record. Names are given in lower case, and match in any case. */
const tess_fbx_record *tess_fbx_child(const tess_fbx_record *record, const char *name);
double tess_fbx_number(const tess_fbx_record *record, size_t place, double fallback);
tess_span tess_fbx_string(const tess_fbx_record *record, size_t place); /* empty if it is none */

typedef struct tess_fbx_array {
    double *items;
    size_t count;
} tess_fbx_array;

/* Decodes the array in the child `name` of `record`. One that is missing or damaged is empty. */
tess_fbx_array tess_fbx_array_in(tess_pool *pool, const tess_fbx_record *record, const char *name);

#endif

/* An FBX file's objects, their properties, and the connections between them. */
#ifndef TESS_FORMATS_FBX_OBJECTS_H
#define TESS_FORMATS_FBX_OBJECTS_H

#include "formats/import/fbx_records.h"

typedef struct tess_fbx_object tess_fbx_object;

typedef struct tess_fbx_link {
    tess_fbx_object *source;
    tess_span property; /* of the object that it leads to; empty for the object as a whole */
} tess_fbx_link;

struct tess_fbx_object {
    int64_t id;
    const char *name;
    const tess_fbx_record *record; /* its name is the object's kind: "Model", "Material" ... */
    const tess_fbx_record *properties, *defaults; /* either may be NULL */
    tess_fbx_link *links; /* what is connected to it, in the order of the file */
    size_t link_count;
    void *derived; /* what the stage that reads this kind of object has made of it */
};

typedef struct tess_fbx {
    tess_fbx_record root;
    tess_fbx_object settings, scene; /* the latter's links lead to the topmost models */
    tess_fbx_object *objects;        /* in the order of the file */
    size_t object_count;
    double ticks_per_second;
    bool is_binary, from_blender;
} tess_fbx;

/* `fbx` points into `file`. Versions before 7.1 are refused. The error does not name the file. */
bool tess_fbx_open(tess_fbx *fbx, tess_pool *pool, tess_bytes file, tess_error *error);

/* Names are given in lower case. `subclass` may be NULL for any. */
bool tess_fbx_is(const tess_fbx_object *object, const char *kind, const char *subclass);

/* The next object of that kind that is connected to `object` as a whole, or NULL. Start `*cursor`
 * at 0. */
tess_fbx_object *tess_fbx_next(const tess_fbx_object *object, size_t *cursor, const char *kind,
                               const char *subclass);
tess_fbx_object *tess_fbx_first(const tess_fbx_object *object, const char *kind,
                                const char *subclass);

enum { TESS_FBX_FIRST_VALUE = 4 }; /* of a property, after its name, two types and flags */

/* The object's own property, or else the default for its kind, or NULL. */
const tess_fbx_record *tess_fbx_property(const tess_fbx_object *object, const char *name);
double tess_fbx_scalar(const tess_fbx_object *object, const char *name, double fallback);
/* `fallback` stands for each missing component. */
void tess_fbx_vector(double out[3], const tess_fbx_object *object, const char *name,
                     double fallback);

#endif

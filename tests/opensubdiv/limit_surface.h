/* OpenSubdiv's Catmull-Clark limit surface, sampled densely. */
#ifndef TESS_TESTS_LIMIT_SURFACE_H
#define TESS_TESTS_LIMIT_SURFACE_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { CAGE_CAPACITY = 512 };

typedef struct polygon_cage {
    int point_count, face_count, corner_count, uv_count, crease_count;
    float points[CAGE_CAPACITY][3], uvs[CAGE_CAPACITY][2];
    int face_sizes[CAGE_CAPACITY], corner_points[CAGE_CAPACITY], corner_uvs[CAGE_CAPACITY];
    int creases[CAGE_CAPACITY][2]; /* a sharp corner names its point twice */
    float sharpness[CAGE_CAPACITY];
} polygon_cage;

typedef struct limit_sample {
    float position[3], normal[3], uv[2];
} limit_sample;

/* Four samples per quad of the given level, counter-clockwise; `samples` has room for them.
 * `uv_rule` is a tess_subdivision_uvs. Returns their number. */
size_t sample_limit_surface(limit_sample *samples, const polygon_cage *cage, int level, int uv_rule,
                            bool keep_corners);

#ifdef __cplusplus
}
#endif

#endif

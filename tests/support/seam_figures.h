/* A mesh with height maps, and a measure of its seams that shares no code with the product's. */
#ifndef TESS_TESTS_SEAM_FIGURES_H
#define TESS_TESTS_SEAM_FIGURES_H

#include "raster/atlas.h"
#include "tests/support/meshes.h"

enum { SCENE_ROOM = 8 };

/* The source's own materials are not read. */
typedef struct seam_scene {
    tess_source source;
    tess_material materials[SCENE_ROOM];
    tess_image images[SCENE_ROOM];
} seam_scene;

/* Material i reads image i, repeating, at scale 1; those past the first have no map as yet. */
seam_scene scene_of(tess_source source, const tess_image *image);
/* Gives material i the image i. */
void scene_add(seam_scene *scene, uint32_t i, const tess_image *image);
/* With copies of the images. */
seam_scene scene_copy(const seam_scene *scene);
tess_atlas scene_atlas(const seam_scene *scene);

/* Squares side by side along x, each of two triangles. `rectangles` holds each one's lowest and
 * highest UV: u0, v0, u1, v1. */
tess_source strip_mesh(const float (*rectangles)[4], uint32_t count);
/* A torus cut into `cuts` x `cuts` charts. Each is turned and shrunk by its own amount, so that the
 * sides of a seam cross their texels differently, as in a packed atlas. */
tess_source charted_torus_mesh(size_t triangles, uint32_t cuts);
/* A mesh file's geometry. */
tess_source read_mesh(const char *path);
/* The first channel of an image file. */
tess_image *read_height(const char *path, tess_texel type);

/* In 8-bit steps of the larger scale. */
typedef struct seam_figures {
    double gap;   /* the widest */
    double drift; /* rms distance from the mean of the two sides before */
    double slope; /* rms steepness over the first two texels inward */
} seam_figures;

/* `after` differs from `before` in its images only. */
seam_figures measure_seams(const seam_scene *before, const seam_scene *after);
double widest_gap(const seam_scene *scene);

/* The largest change, in steps, to a texel of image 0 whose centre is in a triangle and more than
 * `band` texels from every seam. */
double interior_change(const seam_scene *before, const seam_scene *after, double band);

#endif

/* A shadow on the ground, from a depth pass as the light sees it. */
#ifndef TESS_VIEW_SHADOW_H
#define TESS_VIEW_SHADOW_H

#include "cli/view/orbit.h"

/* Zeroed at first. */
typedef struct view_shadow {
    unsigned program, vertex_array, framebuffer, depths;
} view_shadow;

/* A sphere of the scene, lit from one side. */
typedef struct view_sunlight {
    v3 centre, toward_light;
    float radius;
} view_sunlight;

/* What a camera sees of `bounds`. A low light is raised, or the shadow would have no end. */
view_sunlight view_sunlight_on(view_bounds bounds, const view_orbit *orbit, v3 toward_light);

/* The light's parallel projection, for a subject that has been moved by `offset`. */
tess_camera view_sunlight_camera(const view_sunlight *light, v3 offset);

/* Binds the empty shadow map with its viewport, for the depth pass. */
bool view_shadow_begin(view_shadow *shadow, tess_error *error);

/* Darkens the bound framebuffer where the plane y = `level` lies in shadow. */
void view_shadow_draw(const view_shadow *shadow, const view_sunlight *light, float level,
                      const tess_camera *camera);

void view_shadow_free(view_shadow *shadow);

#endif

/* A mesh's curved and displaced triangles as a patch domain. */
#ifndef TESS_SURFACE_TRIANGLE_DOMAIN_H
#define TESS_SURFACE_TRIANGLE_DOMAIN_H

#include "surface/domain.h"

extern const tess_domain tess_triangle_domain;

#endif

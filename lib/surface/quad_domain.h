/* A terrain's lattice of quads as a patch domain. */
#ifndef TESS_SURFACE_QUAD_DOMAIN_H
#define TESS_SURFACE_QUAD_DOMAIN_H

#include "surface/domain.h"

extern const tess_domain tess_quad_domain;

#endif

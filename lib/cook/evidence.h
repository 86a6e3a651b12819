/* What a height map shows of how it was made. */
#ifndef TESS_COOK_EVIDENCE_H
#define TESS_COOK_EVIDENCE_H

#include "mesh/cage.h"

typedef enum tess_facet_verdict {
    TESS_FACETS_UNKNOWN, /* too few of its edges bend, or its triangles cover too few texels */
    TESS_FACETS_NO,
    TESS_FACETS_YES
} tess_facet_verdict;

typedef struct tess_map_evidence {
    tess_facet_verdict facets;
    float facet_ratio; /* the median of the map's slope jump over the dihedral angle */
    bool baked;        /* it was made for this mesh: its charts agree across their seams */
} tess_map_evidence;

/* Examines the triangles from `first` up to `end`, which have one displaced material. The asset
 * holds the materials and the maps. Fails only for lack of memory. */
bool tess_examine_map(tess_map_evidence *evidence, const tess_cage *cage, const tess_asset *asset,
                      uint32_t first, uint32_t end);

#endif

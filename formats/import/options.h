/* What the user asks of an import, and where the maps of its materials came from. */
#ifndef TESS_FORMATS_IMPORT_OPTIONS_H
#define TESS_FORMATS_IMPORT_OPTIONS_H

#include "base/material.h"
#include "formats/image/image.h"

#include <tesskit/cook.h>

typedef enum tess_normal_role {
    TESS_NORMAL_ROLE_UNSET,
    TESS_NORMAL_ROLE_BAKED, /* TESS_MAP_NORMAL, which is the default */
    TESS_NORMAL_ROLE_DETAIL /* TESS_MAP_DETAIL_NORMAL */
} tess_normal_role;

/* How the file's vertex colours are encoded. */
typedef enum tess_vertex_colors {
    TESS_VERTEX_COLORS_AUTO, /* linear in glTF, sRGB elsewhere */
    TESS_VERTEX_COLORS_SRGB,
    TESS_VERTEX_COLORS_LINEAR,
    TESS_VERTEX_COLORS_NONE /* they are left out */
} tess_vertex_colors;

/* What the user asked for in place of what the file says. NULL, NaN and an enum's zero leave a
 * value alone. */
typedef struct tess_material_choice {
    const char *name; /* NULL for every material; a named choice wins over such a one */
    const char *height, *color, *normal;
    float scale, midlevel;
    bool optional; /* otherwise a name that the mesh lacks is an error */
    tess_base_surface baked_against;
    tess_normal_role normal_role;
} tess_material_choice;

typedef struct tess_import_options {
    /* No map is looked for and no skin is read. Materials keep their names, and the sampler that
     * a chosen height map would get. */
    bool geometry_only;
    bool lenient; /* a height map that cannot be used is a warning, and left out */
    const tess_material_choice *choices;
    size_t choice_count;
    tess_channel height_channel;
    bool uv_set_chosen; /* otherwise each material reads the set that its maps name */
    uint32_t uv_set;
    bool box_uvs; /* project UVs onto faces that have none */
    bool wrap_chosen;
    tess_wrap wrap;
    const char *texture_dir;
    bool green_down; /* the normal maps' green points along -v */
    /* Each leaves out something that the file holds. */
    bool no_height, no_normals, no_skin, no_texture_transforms;
    tess_vertex_colors vertex_colors;
    tess_channel mask_channel; /* of the vertex colours, to multiply the heights; AUTO for none */
    const char *height_layer;  /* of an EXR height map, or NULL */
    /* Patterns for names of nodes. If there are `nodes`, only those are read. */
    const char *const *nodes, *const *skipped_nodes;
    size_t node_count, skipped_node_count;
    bool all_nodes;          /* also colliders, hidden meshes and lower levels of detail */
    tess_units source_units; /* in place of what the file says; each field may be zero */
    tess_units units;        /* what to convert to; likewise */
    float timeout;           /* processor seconds for the importer; default from the files' size */
} tess_import_options;

/* What choosing a wrap mode needs to know of the faces that read a map. */
typedef struct tess_uv_extent {
    float low[2], high[2]; /* of their UVs, before the map's transform */

} tess_uv_extent;

/* Where the maps of a material came from. Paths are NULL where there is no map; that of an
 * embedded one is the mesh's, then the texture's number in brackets. */
typedef struct tess_material_origin {
    const char *name; /* the file's name for it, which its tiles and map-less copy share */
    const char *maps[TESS_MAP_ROLE_COUNT];      /* by role */
    tess_channel channel;                       /* that the height was read from */
    tess_uv_extent uvs;                         /* of its faces */
    uint32_t clamped_axes[TESS_MAP_ROLE_COUNT]; /* bit 0 for u, 1 for v: clamped from the data */
    uint32_t tile;                              /* its UDIM number, or 0 */
    bool has_uvs; /* false for faces without any, whose UVs in the source are zero */
} tess_material_origin;

#endif

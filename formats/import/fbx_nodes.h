/* Assimp's nodes, matched with the FBX models that they came from and corrected by them. */
#ifndef TESS_FORMATS_FBX_NODES_H
#define TESS_FORMATS_FBX_NODES_H

#include "formats/import/fbx_transform.h"
#include "formats/import/reader.h"

typedef struct tess_fbx_node {
    const tess_fbx_object *model; /* the scene for the root */
    tess_fbx_transform transform;
} tess_fbx_node;

/* Gives each node its model's transform, its visibility, and a unique name in Assimp's scene; and
 * the scene its units. A model's `derived` becomes its first tess_scene_node. Returns one entry per
 * node, or NULL. Assimp must have run without pivot nodes. */
tess_fbx_node *tess_fbx_correct_nodes(tess_reader *reader, tess_fbx *fbx);

/* Whether `name`, which Assimp gave a node or a bone, is that of `model`. */
bool tess_fbx_has_name(const tess_fbx_object *model, const struct aiString *name);

/* Gives a node or a bone the unique name of the node at that place. */
void tess_fbx_number_name(struct aiString *name, size_t node);

#endif

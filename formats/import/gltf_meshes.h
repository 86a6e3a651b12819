/* glTF meshes rewritten with the only accessors that Assimp reads right: dense, unpadded floats. */
#ifndef TESS_FORMATS_GLTF_MESHES_H
#define TESS_FORMATS_GLTF_MESHES_H

#include "formats/import/gltf_writer.h"

typedef struct tess_gltf_mesh_writer {
    tess_gltf_writer *writer;
    cJSON *meshes;
    size_t mesh_count;
    struct tess_gltf_converted *converted; /* per accessor of the file */
} tess_gltf_mesh_writer;

bool tess_gltf_begin_meshes(tess_gltf_mesh_writer *meshes, tess_gltf_writer *writer);

/* Adds the last mesh: `mesh` as `node` shows it, with that node's skin and morph weights. */
bool tess_gltf_add_mesh(tess_gltf_mesh_writer *meshes, const cJSON *mesh, const cJSON *node);

#endif

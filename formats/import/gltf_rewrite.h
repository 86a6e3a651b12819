/* A glTF file, rewritten as the plain one that Assimp reads right. Assimp takes every accessor for
 * floats, finds nodes by name, and ignores most extensions without a word. In the new file, nodes
 * and materials are named by their places in the old one, and materials are empty. */
#ifndef TESS_FORMATS_GLTF_REWRITE_H
#define TESS_FORMATS_GLTF_REWRITE_H

#include "formats/import/gltf_document.h"

#define TESS_GLTF_BUFFER_NAME "plain.bin"

/* The text and the buffer come from the reader's pool. */
bool tess_gltf_rewrite(tess_bytes *text, tess_bytes *buffer, tess_gltf *gltf);

/* The item of the old file that Assimp's `name` stands for, or NULL. */
const cJSON *tess_gltf_item_named(const tess_gltf *gltf, tess_gltf_kind kind, const char *name);

/* Gives the reader's nodes the file's names and visibility. */
bool tess_gltf_correct_nodes(const tess_gltf *gltf);

#endif

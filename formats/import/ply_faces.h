/* The PLY faces that Assimp misreads: those with UVs at each corner, of which it keeps one pair
 * for each vertex, and strips, of which it keeps one triangle. */
#ifndef TESS_FORMATS_PLY_FACES_H
#define TESS_FORMATS_PLY_FACES_H

#include "formats/import/reader.h"

/* If the file has such faces, sets the reader's `obj` to them, on the vertices of `mesh`, and gives
 * the scene a material for each texture. The scene's first material is their model. */
bool tess_ply_correct_faces(tess_reader *reader, const struct aiMesh *mesh, tess_bytes file);

#endif

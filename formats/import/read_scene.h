/* Runs the stages that turn a file into a tess_scene. */
#ifndef TESS_FORMATS_READ_SCENE_H
#define TESS_FORMATS_READ_SCENE_H

#include "formats/import/reader.h"

/* Fills `scene`, given `path` and `options`. */
bool tess_read_scene(tess_reader *reader);

#endif

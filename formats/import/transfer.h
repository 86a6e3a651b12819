/* The result of the importer's process, on its way through the pipe. */
#ifndef TESS_FORMATS_TRANSFER_H
#define TESS_FORMATS_TRANSFER_H

#include "formats/import/reader.h"

/* Sends or receives the reader's notes, its error, and without one its scene. */
void tess_transfer_result(tess_pipe *pipe_end, tess_reader *reader);

#endif

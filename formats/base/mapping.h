/* A large file's bytes without a copy. If another program shortens the file meanwhile, this
 * process gets SIGBUS, so only the importer's own process maps files. */
#ifndef TESS_FORMATS_MAPPING_H
#define TESS_FORMATS_MAPPING_H

#include "formats/base/file.h"

/* As tess_file_read(): a zero byte follows, and changes stay in memory. The data is NULL if the
 * file is small or cannot be mapped, for whatever reason. */
tess_bytes tess_file_map(const char *path);

/* Takes just what tess_file_map() returned. */
void tess_file_unmap(tess_bytes mapping);

#endif

/* The samples, one file each. Each writes its files into the working folder. */
#ifndef TESS_TESTDATA_SAMPLES_H
#define TESS_TESTDATA_SAMPLES_H

#include "base/error.h"
#include "base/pool.h"

bool write_urn(tess_pool *pool, tess_error *error);
bool write_pillar(tess_pool *pool, tess_error *error);
bool write_garden(tess_pool *pool, tess_error *error);
bool write_toadstool(tess_pool *pool, tess_error *error);
bool write_pumpkin(tess_pool *pool, tess_error *error);

#endif

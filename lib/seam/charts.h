/* Moved. */
#include "raster/coverage.h"

#include "terrain/lattice.h"

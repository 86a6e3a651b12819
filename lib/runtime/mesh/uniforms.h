#include "runtime/draw/uniforms.h"

#include <tesskit/surface.h>
#define cli_gate tess_verify

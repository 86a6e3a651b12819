/* Where a crowd's characters stand, with their phases and colour variants. */
#ifndef TESS_VIEW_CROWD_PLACEMENT_H
#define TESS_VIEW_CROWD_PLACEMENT_H

#include "cli/view/orbit.h"

#include <tesskit/crowd.h>

/* Places characters of these bounds in loose rows on the XZ plane, the same way in every run. The
 * first stands at the origin as the blob has it, at the start of its clip. */
void view_crowd_arrange(tess_instance *instances, size_t count, view_bounds character,
                        float longest_clip);

#endif

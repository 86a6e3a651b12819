/* A blob shown as a crowd, or as one character that plays a clip. */
#ifndef TESS_VIEW_CROWD_H
#define TESS_VIEW_CROWD_H

#include "cli/command.h"
#include "cli/view/subject.h"

#include <tesskit/crowd.h>

/* Zero where an option is not given, but for the number, which is NaN. */
typedef struct view_crowd_settings {
    int count, budget;
    float close_pixels;
    const char *clip;
    cli_list looks;
} view_crowd_settings;

extern const cli_option view_crowd_options[];
extern const view_kind view_crowd_kind;

/* One per material, from `pool`: these images for all, or without any, the material's own colours
 * in several hues. */
const tess_looks *view_crowd_looks(tess_pool *pool, const tess_asset *asset, const cli_list *paths,
                                   tess_error *error);

/* Places characters of these bounds in loose rows on the XZ plane, the same way in every run. The
 * first stands at the origin as the blob has it, at the start of its clip. */
void view_crowd_arrange(tess_instance *instances, size_t count, view_bounds character,
                        float longest_clip);

/* tess_find_cracks() on each character's part of a crowd's capture. */
bool view_crowd_cracks(tess_cracks *cracks, uint8_t *flags, const tess_asset *asset,
                       const tess_shape *shape, const tess_capture *capture, tess_error *error);

#endif

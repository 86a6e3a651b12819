/* --reference: a dense mesh, shown as it is beside the blob that should look like it. */
#ifndef TESS_VIEW_REFERENCE_H
#define TESS_VIEW_REFERENCE_H

#include "cli/view/scene.h"

/* Makes a subject of the mesh, in the units of `blob`. Free it with view_subject_free(). */
bool view_reference_load(view_subject *reference, const view_subject *blob,
                         const view_settings *settings, tess_notes *notes, tess_error *error);

#endif

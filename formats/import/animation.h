/* The clips of a file, as local transforms of its nodes over time. */
#ifndef TESS_FORMATS_ANIMATION_H
#define TESS_FORMATS_ANIMATION_H

#include "formats/import/reader.h"

typedef struct tess_clip_info {
    const char *name; /* may be empty */
    double seconds;
} tess_clip_info;

typedef struct tess_animation {
    tess_clip_info *clips;
    uint32_t clip_count;
    double frame_rate; /* the file's own, or 0 */
    /* Per node: some clip has keys for it, and some clip moves it. */
    bool *keyed, *moving;

    void *context;
    /* Makes a clip the current one. Returns whether it has keys for any of the `needed` nodes. */
    bool (*select)(void *context, uint32_t clip, const bool *needed);
    /* Sets the transforms of the `needed` nodes, `seconds` into the current clip. */
    void (*pose)(void *context, double seconds, const bool *needed, tess_affine *locals);
} tess_animation;

static inline void tess_warn_of_morph_animation(tess_reader *reader, const char *clip) {
    tess_warn(&reader->notes,
              "%s: the clip '%s' animates morph targets, which is left out; only joints move",
              reader->path, clip);
}

#endif

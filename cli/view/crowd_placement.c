#include "cli/view/crowd_placement.h"

#include <string.h>

#define ROOM 1.05f /* between neighbours, in widths of a character */
#define JITTER 0.1f
#define MAX_TURN 0.6f /* radians */
#define MAX_GROWTH 0.14f

/* From -1 to 1, by Wellons' lowbias32 mixer. Another mixer would move every character. */
static float random_signed(size_t character, uint32_t trait) {
    uint32_t x = (uint32_t)character * 8 + trait;
    x = (x ^ x >> 16) * 0x7feb352dU;
    x = (x ^ x >> 15) * 0x846ca68bU;
    return (float)((x ^ x >> 16) >> 8) / (1 << 23) - 1;
}

/* Each row fills from its middle outward, and the rows go back from the first character. */
void view_crowd_arrange(tess_instance *instances, size_t count, view_bounds character,
                        float longest_clip) {
    v3 extent = v3_sub(character.high, character.low), centre = view_bounds_centre(character);
    float room = ROOM * fmaxf(fmaxf(extent.x, extent.z), view_bounds_size(character) / 4);
    size_t columns = (size_t)ceil(sqrt((double)count));
    for (size_t i = 1; i < count; i++) {
        size_t row = i / columns, column = i % columns, from_middle = (column + 1) / 2;
        float across = (float)from_middle * (column % 2 ? 1.0f : -1.0f) + (row % 2 ? -0.5f : 0);
        float size = 1 + MAX_GROWTH * random_signed(i, 0), turn = MAX_TURN * random_signed(i, 1);
        float c = size * (float)cos((double)turn), s = size * (float)sin((double)turn);
        /* It turns about its own middle and grows from its feet, wherever the blob's origin is. */
        float x =
            room * (across + JITTER * random_signed(i, 2)) + centre.x - c * centre.x - s * centre.z;
        float z = room * (JITTER * random_signed(i, 3) - (float)row) + centre.z + s * centre.x -
                  c * centre.z;
        float transform[16] = {
            c, 0, -s, 0, 0, size, 0, 0, s, 0, c, 0, x, (1 - size) * character.low.y, z, 1};
        memcpy(instances[i].transform, transform, sizeof transform);
        instances[i].phase = longest_clip * fabsf(random_signed(i, 4));
        instances[i].look = (uint32_t)(fabsf(random_signed(i, 5)) * UINT16_MAX);
    }
}

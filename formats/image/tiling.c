/* Whether a picture tiles: the jump from its last column to its first is like those inside it. */
#include "base/texels.h"
#include "formats/image/image.h"

#define ORDINARY_JUMP 1.75 /* against the jumps beside the border */
#define EQUAL_JUMP 0.75    /* an inner jump this large against the border's is of its kind */

/* Rows are read in up to RUNS runs of RUN. */
enum { RUN = 8, RUNS = 32, MEASURES = 2 };

/* How much two columns, or two rows, differ: texel by texel, and in the means of runs, which show a
 * slope that noise hides. */
static void measure_jump(double jump[MEASURES], const tess_image *image, int axis, size_t from,
                         size_t to) {
    size_t steps[2] = {image->channels, (size_t)image->width * image->channels};
    size_t lines = axis ? image->width : image->height, stride = TESS_MAX(lines / RUNS, RUN);
    jump[0] = jump[1] = 0;
    for (size_t first = 0; first < lines; first += stride)
        for (size_t c = 0; c < image->channels; c++) {
            double sum = 0;
            for (size_t line = first; line < TESS_MIN(first + RUN, lines); line++) {
                size_t at = line * steps[!axis] + c;
                double step = (double)tess_texel_get(image, at + to * steps[axis]) -
                              (double)tess_texel_get(image, at + from * steps[axis]);
                jump[0] += fabs(step);
                sum += step;
            }
            jump[1] += fabs(sum);
        }
}

static bool tiles_along(const tess_image *image, int axis) {
    size_t size = axis ? image->height : image->width;
    if (size < 2) return true;
    double border[MEASURES], first[MEASURES], last[MEASURES];
    measure_jump(border, image, axis, size - 1, 0);
    measure_jump(first, image, axis, 0, 1);
    measure_jump(last, image, axis, size - 2, size - 1);
    if (border[0] <= ORDINARY_JUMP * TESS_MAX(first[0], last[0]) &&
        border[1] <= ORDINARY_JUMP * TESS_MAX(first[1], last[1]))
        return true;
    /* A pattern of sharp edges may have one on the border. One alone inside would be a cliff. */
    int alike = 0;
    for (size_t at = 1; at < size && alike < 2; at++) {
        double inner[MEASURES];
        measure_jump(inner, image, axis, at - 1, at);
        alike += inner[0] >= EQUAL_JUMP * border[0] && inner[1] >= EQUAL_JUMP * border[1];
    }
    return alike == 2;
}

void tess_image_tiles(bool tiles[2], const tess_image *image) {
    for (int axis = 0; axis < 2; axis++) tiles[axis] = tiles_along(image, axis);
}

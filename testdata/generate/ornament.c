#include "testdata/generate/ornament.h"

#include "testdata/generate/shaping.h"

double carve_round(double distance, double radius) {
    double t = fabs(distance) / radius;
    return t < 1 ? (1 - t * t) * (1 - t * t) * (1 + t * t) : 0;
}

/* A pointed leaf with a sunken midrib, from the origin along +y. */
static double leaf(double x, double y, double length, double width) {
    double t = y / length;
    if (t <= 0 || t >= 1) return 0;
    double fullness = sin(M_PI * t * mix(0.7, 1, t));
    double midrib = 1 - 0.35 * smoothstep(0.5 * width, 0, fabs(x));
    return carve_round(x, width * fullness) * fullness * midrib;
}

static double turned_leaf(double x, double y, double degrees, double length, double width) {
    double c = cos(degrees * M_PI / 180), s = sin(degrees * M_PI / 180);
    return leaf(x * s - y * c, x * c + y * s, length, width);
}

static double rosette(double x, double y, double radius) {
    enum { PETALS = 6 };
    double r = hypot(x, y) / radius, angle = repeat(atan2(y, x), 2 * M_PI / PETALS);
    double petal = carve_round(hypot(r * cos(angle) - 0.6, 1.25 * r * sin(angle)), 0.48);
    return fmax(0.85 * petal, carve_round(r, 0.42));
}

/* One unit of the scroll, about its rosette. The stem passes over it, and a tendril leaves the
 * crest to wind clockwise. */
static double scroll_unit(double x, double y) {
    const double crest = 0.315, stem_radius = 0.062, sweep = 1.9 * M_PI;
    double slope = -M_PI * crest * sin(M_PI * x);
    double height = 0.8 * carve_round((y - crest * cos(M_PI * x)) / hypot(1, slope), stem_radius);

    double t = (repeat(atan2(x, y) - M_PI, 2 * M_PI) + M_PI) / sweep;
    double tendril = mix(crest, 0.15, t * t), taper = smoothstep(1, 0.8, t);
    height = fmax(height,
                  0.8 * taper * carve_round(hypot(x, y) - tendril, stem_radius * mix(1, 0.75, t)));
    height = fmax(height, rosette(x, y, 0.185));

    height = fmax(height, 0.9 * turned_leaf(x - 0.3, y - 0.19, 24, 0.42, 0.095));
    return fmax(height, 0.9 * turned_leaf(x + 0.5, y, -80, 0.39, 0.09));
}

double carve_scroll(double x, double y) {
    double height = 0;
    for (int unit = (int)floor(x); unit <= (int)floor(x) + 1; unit++)
        height = fmax(height, scroll_unit(x - unit, unit % 2 ? -y : y));
    return height;
}

double carve_gadroons(double x, double y, double length) {
    const double radius = 0.54;
    double distance = hypot(repeat(x, 1), fmax(y - (length - radius), 0));
    return carve_round(distance, radius) * smoothstep(0, 0.75 * length, y);
}

double carve_leaves(double x, double y) {
    const double root = 0.6; /* the narrow start of each leaf is hidden */
    double front = leaf(repeat(x, 1), y + root, 1 + root, 0.46);
    double back = leaf(repeat(x + 0.5, 1), y + root, 0.92 + root, 0.4);
    return fmax(front, 0.55 * back) * smoothstep(0, 0.2, y);
}

double carve_beads(double x, double y) {
    return carve_round(hypot(repeat(x, 1), y), 0.57);
}

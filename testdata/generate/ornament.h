/* Classical carving as height fields. Each pattern repeats along x with a period of 1 unless it
 * says otherwise, and gives a height from 0, the ground, to about 1. */
#ifndef TESS_TESTDATA_ORNAMENT_H
#define TESS_TESTDATA_ORNAMENT_H

/* A rounded section that eases into the ground at a distance of `radius`. */
double carve_round(double distance, double radius);

/* A vine with leaves that curls round a rosette in each unit of x, for y from -0.4 to 0.4. It
 * repeats after two. */
double carve_scroll(double x, double y);

/* Convex flutes that rise from y = 0 and end, rounded, at y = `length`. */
double carve_gadroons(double x, double y, double length);

/* Two rows of overlapping leaves that reach from y = 0 to 1. */
double carve_leaves(double x, double y);

/* Beads along y = 0. */
double carve_beads(double x, double y);

#endif

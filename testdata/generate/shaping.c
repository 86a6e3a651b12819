/* Gradient noise: Perlin, "Improving Noise", with a hash in place of the permutation table. */
#include "testdata/generate/shaping.h"

#include <stdint.h>

static double gradient_dot(const int cell[3], const double offset[3]) {
    uint32_t hash = 0;
    for (int axis = 0; axis < 3; axis++) {
        hash = (hash + (uint32_t)cell[axis] + 1) * 0x9e3779b1U;
        hash = (hash ^ hash >> 15) * 0x85ebca6bU;
        hash ^= hash >> 13;
    }
    double dot = 0;
    for (int axis = 0; axis < 3; axis++, hash >>= 8)
        dot += offset[axis] * ((hash & UINT8_MAX) / 127.5 - 1);
    return dot;
}

double noise(double x, double y, double z) {
    double point[3] = {x, y, z}, sum = 0;
    for (int corner = 0; corner < 8; corner++) {
        int cell[3];
        double offset[3], weight = 1;
        for (int axis = 0; axis < 3; axis++) {
            cell[axis] = (int)floor(point[axis]) + (corner >> axis & 1);
            offset[axis] = point[axis] - cell[axis];
            double t = 1 - fabs(offset[axis]);
            weight *= t * t * t * (t * (6 * t - 15) + 10);
        }
        sum += weight * gradient_dot(cell, offset);
    }
    return 1.5 * sum;
}

double fractal_noise(double x, double y, double z, int octaves) {
    double sum = 0;
    for (int octave = 0; octave < octaves; octave++) {
        double frequency = 1 << octave, shift = 7.31 * octave; /* keeps the lattices apart */
        sum +=
            noise(x * frequency + shift, y * frequency + shift, z * frequency + shift) / frequency;
    }
    return sum;
}

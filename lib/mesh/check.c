#include "mesh/check.h"

#include "base/error.h"
#include "base/reserved.h"
#include "base/vec.h"

bool tess_check_counts(size_t triangle_count, size_t vertex_count, tess_error *error) {
    if (triangle_count > TESS_MAX_TRIANGLES)
        return tess_fail(error, TESS_ERROR_LIMIT,
                         "%zu triangles are more than the limit of %u; split the mesh",
                         triangle_count, TESS_MAX_TRIANGLES);
    if (vertex_count > TESS_MAX_VERTICES)
        return tess_fail(error, TESS_ERROR_LIMIT,
                         "%zu vertices are more than the limit of %u; split the mesh", vertex_count,
                         TESS_MAX_VERTICES);
    return true;
}

/* No early exit, so that it compiles to vector code. */
static bool all_below(const uint32_t *values, size_t count, uint32_t limit) {
    uint32_t outside = 0;
    for (size_t i = 0; i < count; i++) outside |= values[i] >= limit;
    return !outside;
}

bool tess_check_indices(const uint32_t *indices, size_t triangle_count, size_t vertex_count,
                        tess_error *error) {
    if (all_below(indices, 3 * triangle_count, (uint32_t)vertex_count)) return true;
    size_t corner = 0;
    while (indices[corner] < vertex_count) corner++;
    return tess_fail(error, TESS_ERROR_INPUT,
                     "triangle %zu names vertex %u, but there are only %zu vertices", corner / 3,
                     indices[corner], vertex_count);
}

static bool check_finite(const tess_source *source, const float *values, size_t width,
                         const char *what, tess_error *error) {
    if (!values || tess_all_finite(values, width * source->vertex_count)) return true;
    for (size_t corner = 0; corner < 3 * source->triangle_count; corner++)
        if (!tess_all_finite(values + width * source->indices[corner], width))
            return tess_fail(error, TESS_ERROR_INPUT,
                             "triangle %zu has a %s that is not finite (NaN or infinity); repair "
                             "or delete that vertex and export again",
                             corner / 3, what);
    return true;
}

static bool check_materials(const tess_source *source, tess_error *error) {
    if (source->material_count > TESS_MAX_MATERIALS)
        return tess_fail(error, TESS_ERROR_LIMIT,
                         "%zu materials are more than the limit of %u; merge some",
                         source->material_count, TESS_MAX_MATERIALS);
    const uint16_t *materials = source->triangle_materials;
    for (size_t triangle = 0; materials && triangle < source->triangle_count; triangle++)
        if (materials[triangle] && materials[triangle] >= source->material_count)
            return tess_fail(error, TESS_ERROR_INPUT,
                             "triangle %zu names material %u, but there are only %zu materials",
                             triangle, materials[triangle], source->material_count);
    return true;
}

static bool check_extension(const tess_source *source, tess_error *error) {
    const tess_source_extension *more = source->extension;
    if (!more) return true;
    if (more->crease_count && !more->creases)
        return tess_fail(error, TESS_ERROR_INPUT, "the creases are missing");
    for (size_t i = 0; i < more->crease_count; i++) {
        const tess_crease *crease = &more->creases[i];
        if (crease->vertices[0] >= source->vertex_count ||
            crease->vertices[1] >= source->vertex_count || !(crease->sharpness >= 0))
            return tess_fail(
                error, TESS_ERROR_INPUT,
                "crease %zu names a vertex that the mesh lacks, or has no valid sharpness", i);
    }
    if (!(more->units.metres_per_unit >= 0 && more->units.metres_per_unit <= FLT_MAX) ||
        (unsigned)more->units.up > TESS_AXIS_Z)
        return tess_fail(error, TESS_ERROR_INPUT, "the unit or the up axis is invalid");
    return check_finite(source, more->colors, 4, "colour", error) &&
           check_finite(source, more->displacement_mask, 1, "displacement mask", error);
}

bool tess_check_geometry(const tess_source *source, tess_error *error) {
    if (!source || !source->triangle_count)
        return tess_fail(error, TESS_ERROR_INPUT, "the mesh has no triangles");
    if (!TESS_CHECK_EXTENDED(source, tess_source, error)) return false;
    if (!source->positions || !source->indices)
        return tess_fail(error, TESS_ERROR_INPUT, "the mesh has no %s",
                         source->positions ? "indices" : "positions");
    return tess_check_counts(source->triangle_count, source->vertex_count, error) &&
           tess_check_indices(source->indices, source->triangle_count, source->vertex_count,
                              error) &&
           check_materials(source, error) &&
           check_finite(source, source->positions, 3, "position", error) &&
           check_finite(source, source->uvs, 2, "UV", error) && check_extension(source, error);
}

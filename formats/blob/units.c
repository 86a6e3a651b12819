/* The unit of length and the up axis. */
#include "formats/blob/section.h"

#include <float.h>

static const tess_chunk_kind kind = {"UNIT", TESS_CHUNK_OPTIONAL, TESS_ENCODING_STORED};

static bool check_units(const tess_asset *asset, tess_error *error) {
    if (!asset->extension) return true;
    const tess_units *units = &asset->extension->units;
    return (tess_within(units->metres_per_unit, 0, FLT_MAX) &&
            (unsigned)units->up <= TESS_AXIS_Z) ||
           tess_fail_rule(error, "the unit or the up axis is out of range");
}

static void write_units(tess_blob_writer *out, const tess_asset *asset) {
    const tess_units *units = asset->extension ? &asset->extension->units : NULL;
    if (units && (units->metres_per_unit != 0 || units->up != TESS_AXIS_UNKNOWN))
        tess_blob_add_record(out, &kind, units, sizeof *units);
}

static bool read_units(tess_asset *asset, tess_blob_reader *in) {
    if (!tess_blob_peek(in, &kind)) return true;
    const tess_units *units = tess_blob_take(in, &kind, 1, sizeof *units);
    tess_asset_extension *more = units ? tess_blob_extension(asset, in) : NULL;
    if (more) more->units = *units;
    return more != NULL;
}

const tess_blob_section tess_units_section = {&kind, 1, check_units, write_units, read_units};

/* The skin and its clips. */
#include "formats/blob/records.h"
#include "formats/blob/section.h"

#include <float.h>

enum { SKIN, INFLUENCES, CLIPS, POSES };

static const tess_chunk_kind kinds[] = {
    [SKIN] = {"SKIN", TESS_CHUNK_OPTIONAL, TESS_ENCODING_STORED},
    [INFLUENCES] = {"INFL", TESS_CHUNK_OPTIONAL, TESS_ENCODING_ZLIB},
    [CLIPS] = {"CLIP", TESS_CHUNK_OPTIONAL, TESS_ENCODING_ZLIB},
    [POSES] = {"POSE", TESS_CHUNK_OPTIONAL, TESS_ENCODING_ZLIB_PLANES},
};

static bool check_joint_count(uint32_t joint_count, tess_error *error) {
    return tess_check_limit(joint_count, TESS_MAX_JOINTS, "joints", error) &&
           (joint_count > 0 || tess_fail_rule(error, "the skin has no joints"));
}

static bool check_skin(const tess_asset *asset, tess_error *error) {
    const tess_skin *skin = asset->skin;
    if (!skin) return true;
    if (!check_joint_count(skin->joint_count, error)) return false;
    if (!skin->influences || (skin->clip_count && !skin->clips))
        return tess_fail_rule(error, "an array of the skin is missing");
    for (uint32_t i = 0; i < asset->vertex_count; i++) {
        uint32_t sum = 0, bad = 0;
        for (size_t k = 0; k < TESS_COUNT(skin->influences->joints); k++) {
            sum += skin->influences[i].weights[k];
            bad |= skin->influences[i].joints[k] >= skin->joint_count;
        }
        if (bad || sum != UINT16_MAX)
            return tess_fail_rule(error, "vertex %u has wrong joints or weights", i);
    }
    for (uint32_t i = 0; i < skin->clip_count; i++) {
        const tess_clip *clip = &skin->clips[i];
        size_t floats = (size_t)clip->frame_count * skin->joint_count * TESS_MATRIX_FLOATS;
        if (!floats || !clip->matrices || !tess_within(clip->duration, 0, FLT_MAX) ||
            !tess_all_finite(clip->matrices, floats))
            return tess_fail_rule(error, "clip %u has no frames, or a number out of range", i);
    }
    return true;
}

static void write_skin(tess_blob_writer *out, const tess_asset *asset) {
    const tess_skin *skin = asset->skin;
    if (!skin) return;
    tess_skin_record record = {skin->joint_count, skin->clip_count};
    tess_clip_record *clips = TESS_NEW(&out->builder.pool, tess_clip_record, skin->clip_count);
    tess_blob_add_record(out, &kinds[SKIN], &record, sizeof record);
    tess_blob_add(out, &kinds[INFLUENCES], skin->influences, asset->vertex_count,
                  sizeof(tess_influence));
    tess_blob_add(out, &kinds[CLIPS], clips, skin->clip_count, sizeof *clips);
    for (size_t i = 0; clips && i < skin->clip_count; i++) {
        const tess_clip *clip = &skin->clips[i];
        clips[i] = (tess_clip_record){tess_blob_add_name(out, clip->name), clip->frame_count,
                                      clip->duration};
        tess_blob_add(out, &kinds[POSES], clip->matrices, clip->frame_count,
                      skin->joint_count * sizeof(float[TESS_MATRIX_FLOATS]));
    }
}

static bool read_clips(tess_skin *skin, tess_blob_reader *in) {
    if (!tess_blob_has_chunks_for(in, skin->clip_count, "clips")) return false;
    const tess_clip_record *records =
        tess_blob_take(in, &kinds[CLIPS], skin->clip_count, sizeof *records);
    tess_clip *clips = records ? tess_blob_allocate(in, skin->clip_count, sizeof *clips) : NULL;
    if (!clips) return false;
    for (size_t i = 0; i < skin->clip_count; i++) {
        clips[i].duration = records[i].duration;
        clips[i].frame_count = records[i].frame_count;
        clips[i].matrices = tess_blob_take(in, &kinds[POSES], clips[i].frame_count,
                                           skin->joint_count * sizeof(float[TESS_MATRIX_FLOATS]));
        if (!clips[i].matrices || !tess_blob_take_name(&clips[i].name, in, records[i].name))
            return false;
    }
    skin->clips = clips;
    return true;
}

static bool read_skin(tess_asset *asset, tess_blob_reader *in) {
    if (!tess_blob_peek(in, &kinds[SKIN])) return true;
    const tess_skin_record *record = tess_blob_take(in, &kinds[SKIN], 1, sizeof *record);
    tess_skin *skin = record ? tess_blob_allocate(in, 1, sizeof *skin) : NULL;
    if (!skin) return false;
    if (!check_joint_count(record->joint_count, in->error))
        return tess_blob_fail_damaged(in->error);
    *skin = (tess_skin){.joint_count = record->joint_count, .clip_count = record->clip_count};
    skin->influences =
        tess_blob_take(in, &kinds[INFLUENCES], asset->vertex_count, sizeof(tess_influence));
    asset->skin = skin;
    return skin->influences && read_clips(skin, in);
}

const tess_blob_section tess_skin_section = {kinds, TESS_COUNT(kinds), check_skin, write_skin,
                                             read_skin};

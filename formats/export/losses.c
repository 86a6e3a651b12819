#include "formats/export/losses.h"

#include "base/material.h"

typedef enum loss {
    LOSS_MAPS,
    LOSS_FACTORS,
    LOSS_OCCLUSION,
    LOSS_DOUBLE_SIDED,
    LOSS_VERTEX_ALPHA,
    LOSS_COLOR_EDGES,
    LOSS_SKIN,
    LOSS_COUNT
} loss;

static const char *const names[LOSS_COUNT] = {
    [LOSS_MAPS] = "the maps",
    [LOSS_FACTORS] = "the materials' factors",
    [LOSS_OCCLUSION] = "occlusion maps",
    [LOSS_DOUBLE_SIDED] = "double-sidedness",
    [LOSS_VERTEX_ALPHA] = "the vertex colours' alpha",
    [LOSS_COLOR_EDGES] = "sharp edges between vertex colours",
    [LOSS_SKIN] = "the skin",
};

static void find_in_material(bool lost[LOSS_COUNT], const tess_material *material,
                             tess_mesh_format format) {
    if (format == TESS_MESH_OBJ) {
        lost[LOSS_OCCLUSION] |= tess_has_map(material, TESS_MAP_OCCLUSION);
        lost[LOSS_DOUBLE_SIDED] |= tess_material_pbr(material).double_sided;
    } else if (format == TESS_MESH_PLY) {
        for (uint32_t role = TESS_MAP_COLOR; role < TESS_MAP_ROLE_COUNT; role++)
            lost[LOSS_MAPS] |= tess_has_map(material, (tess_map_role)role);
        lost[LOSS_FACTORS] |= material->extension && material->extension->pbr;
    }
}

/* An OBJ has one colour for each position. */
static void find_in_colors(bool lost[LOSS_COUNT], const tess_writer *writer) {
    const tess_mesh *mesh = writer->desc.mesh;
    for (size_t i = 0; writer->point_colors && i < mesh->vertex_count; i++) {
        const uint16_t *color = writer->desc.attributes[i].color;
        lost[LOSS_VERTEX_ALPHA] |= color[3] < UINT16_MAX;
        lost[LOSS_COLOR_EDGES] |=
            memcmp(color, writer->point_colors[mesh->points[i]], sizeof(uint16_t[3])) != 0;
    }
}

void tess_note_losses(const tess_writer *writer) {
    const tess_export_desc *desc = &writer->desc;
    if (desc->positions_only) return;
    bool lost[LOSS_COUNT] = {[LOSS_SKIN] = desc->asset->skin != NULL}, glb_has_more = false;
    for (size_t m = 0; m < desc->mesh->material_count; m++)
        if (tess_material_is_used(desc->mesh, m))
            find_in_material(lost, &desc->asset->materials[m], desc->format);
    find_in_colors(lost, writer);
    char list[256] = "";
    for (size_t i = 0, length = 0; i < LOSS_COUNT; i++) {
        if (!lost[i]) continue;
        length += (size_t)snprintf(list + length, sizeof list - length, "%s%s", *list ? ", " : "",
                                   names[i]);
        glb_has_more |= i != LOSS_SKIN;
    }
    if (*list)
        tess_inform(desc->notes, "%s: left out: %s%s", writer->path, list,
                    glb_has_more ? "; a .glb holds whole materials and vertex colours" : "");
}

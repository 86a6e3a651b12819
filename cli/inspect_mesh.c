#include "cli/inspect_mesh.h"

#include "base/vec.h"
#include "cli/names.h"
#include "mesh/cage_build.h"
#include "mesh/diagnosis.h"

#include <stdio.h>

enum { LABEL_WIDTH = 24, POSITIONS_PRINTED = 3, T_JUNCTIONS_PRINTED = 16 };

typedef struct feature_words {
    const char *key, *label;
    bool defect; /* worth a look in the modelling tool, so its positions are given */
} feature_words;

static const feature_words features[TESS_FEATURE_COUNT] = {
    [TESS_SEAM_EDGES] = {"seam_edges", "seam edges", false},
    [TESS_MATERIAL_EDGES] = {"material_edges", "material boundary edges", false},
    [TESS_HARD_EDGES] = {"hard_edges", "hard edges", false},
    [TESS_BORDER_EDGES] = {"border_edges", "border edges", true},
    [TESS_NON_MANIFOLD_EDGES] = {"non_manifold_edges", "non-manifold edges", true},
    [TESS_FLIPPED_EDGES] = {"flipped_edges", "flipped edges", true},
    [TESS_BOW_TIES] = {"bow_ties", "bow-tie points", true},
    [TESS_T_JUNCTIONS] = {"t_junctions", "T-junctions", true},
    [TESS_ZERO_AREA_TRIANGLES] = {"zero_area_triangles", "zero-area triangles", true},
    [TESS_DUPLICATE_TRIANGLES] = {"duplicate_triangles", "duplicate triangles", true},
    [TESS_BACK_TRIANGLES] = {"double_sided_triangles", "double-sided triangles", true},
    [TESS_UNMAPPED_TRIANGLES] = {"unmapped_triangles", "triangles without UVs", false},
    [TESS_MIRRORED_TRIANGLES] = {"mirrored_triangles", "mirrored triangles", false},
    [TESS_OVERLAPPING_TRIANGLES] = {"overlapping_triangles", "UV-overlapping triangles", true},
};

typedef struct inspection {
    const char *path;
    const tess_import *import;
    tess_cage cage;
    tess_diagnosis diagnosis;
    size_t *material_triangles;
} inspection;

typedef struct map_slot {
    const char *name, *path;
    const tess_texture *texture;
} map_slot;

enum { HEIGHT_SLOT, SLOT_COUNT = 3 };

static map_slot slot_of(const inspection *self, size_t material, int slot) {
    const tess_source_material *maps = &self->import->source.materials[material];
    const tess_material_origin *origin = &self->import->origins[material];
    const map_slot slots[SLOT_COUNT] = {{"height", origin->height, &maps->height},
                                        {"color", origin->color, &maps->color},
                                        {"normal", origin->normal, &maps->normal}};
    return slots[slot];
}

static const char *texel_name(const tess_image *image) {
    return (const char *[]){"u8", "u16", "f32"}[image->type];
}

static void record_material(cJSON *json, const inspection *self, size_t at) {
    const tess_source_material *material = &self->import->source.materials[at];
    tess_json_text(json, "name", material->name);
    tess_json_count(json, "triangles", self->material_triangles[at]);
    for (int i = 0; i < SLOT_COUNT; i++) {
        map_slot slot = slot_of(self, at, i);
        if (!slot.texture->image) continue;
        cJSON *map = tess_json_object(json, slot.name);
        tess_json_text(map, "file", slot.path);
        tess_json_count(map, "width", slot.texture->image->width);
        tess_json_count(map, "height", slot.texture->image->height);
        tess_json_text(map, "type", texel_name(slot.texture->image));
        if (i != HEIGHT_SLOT) continue;
        tess_json_text(map, "channel", tess_channel_names[self->import->origins[at].channel]);
        tess_json_float(json, "scale", material->scale);
        tess_json_float(json, "midlevel", material->midlevel);
    }
}

static void record_findings(cJSON *json, const tess_diagnosis *diagnosis) {
    for (int i = 0; i < TESS_FEATURE_COUNT; i++)
        tess_json_count(json, features[i].key, diagnosis->findings[i].count);
    cJSON *positions = tess_json_object(json, "positions");
    for (int i = 0; i < TESS_FEATURE_COUNT; i++) {
        const tess_finding *finding = &diagnosis->findings[i];
        if (!features[i].defect) continue;
        cJSON *list = tess_json_array(positions, features[i].key);
        for (size_t at = 0; at < finding->count && at < TESS_FINDING_POSITIONS; at++)
            tess_json_floats(list, NULL, finding->positions[at], 3);
    }
}

static void record(cJSON *json, const inspection *self) {
    const tess_diagnosis *diagnosis = &self->diagnosis;
    tess_json_text(json, "kind", "mesh");
    tess_json_text(json, "input", self->path);
    cli_record_cage(json, &self->cage);
    tess_json_count(json, "points", diagnosis->points);
    tess_json_count(json, "edges", diagnosis->edges);
    tess_json_count(json, "shells", diagnosis->shells);
    tess_json_count(json, "borders", diagnosis->borders);
    tess_json_count(json, "charts", diagnosis->charts);
    tess_json_count(json, "mirrored_charts", diagnosis->mirrored_charts);
    tess_json_float(json, "uv_overlap", diagnosis->uv_overlap);
    cJSON *bounds = tess_json_array(json, "bounds"),
          *uv_bounds = tess_json_array(json, "uv_bounds");
    for (int end = 0; end < 2; end++) {
        tess_json_floats(bounds, NULL, diagnosis->bounds[end], 3);
        tess_json_floats(uv_bounds, NULL, diagnosis->uv_bounds[end], 2);
    }
    record_findings(json, diagnosis);
    cJSON *materials = tess_json_array(json, "materials");
    for (size_t i = 0; i < self->import->source.material_count; i++)
        record_material(tess_json_object(materials, NULL), self, i);
}

static void print_count(const char *label, size_t count) {
    printf("  %-*s %zu", LABEL_WIDTH, label, count);
}

static void print_position(const float position[3]) {
    printf("(%g, %g, %g)", (double)position[0], (double)position[1], (double)position[2]);
}

static void print_shape(const inspection *self) {
    const tess_diagnosis *found = &self->diagnosis;
    const float *uv_low = found->uv_bounds[0], *uv_high = found->uv_bounds[1];
    printf("%s: %s mesh from ", self->path, found->borders ? "an open" : "a closed");
    print_position(found->bounds[0]);
    printf(" to ");
    print_position(found->bounds[1]);
    putchar('\n');
    print_count("triangles", self->cage.topology.triangle_count);
    if (self->cage.dropped_triangles)
        printf(", and %zu collapsed ones that are dropped", self->cage.dropped_triangles);
    putchar('\n');
    print_count("points", found->points);
    printf(", after welding %zu within %g\n", self->cage.welded_points,
           (double)self->cage.weld_distance);
    print_count("vertices", self->cage.topology.vertex_count);
    printf(", %zu with generated normals\n", self->cage.generated_normals);
    print_count("shells", found->shells);
    putchar('\n');
    print_count("open borders", found->borders);
    putchar('\n');
    print_count("UV charts", found->charts);
    if (found->charts)
        printf(", %zu mirrored; u %g to %g, v %g to %g; %.3g%% of the used area overlaps",
               found->mirrored_charts, (double)uv_low[0], (double)uv_high[0], (double)uv_low[1],
               (double)uv_high[1], 100 * (double)found->uv_overlap);
    putchar('\n');
}

static void print_finding(const tess_finding *finding, tess_feature feature) {
    size_t most = feature == TESS_T_JUNCTIONS ? T_JUNCTIONS_PRINTED : POSITIONS_PRINTED;
    size_t shown = features[feature].defect ? TESS_MIN(finding->count, most) : 0;
    print_count(features[feature].label, finding->count);
    for (size_t i = 0; i < shown; i++) {
        printf("\n  %*s   at ", LABEL_WIDTH, "");
        print_position(finding->positions[i]);
    }
    puts(shown && shown < finding->count ? " ..." : "");
}

static void print_material(const inspection *self, size_t at) {
    const tess_source_material *material = &self->import->source.materials[at];
    printf("material '%s': %zu triangles%s\n", material->name, self->material_triangles[at],
           material->height.image ? "" : ", no height map");
    for (int i = 0; i < SLOT_COUNT; i++) {
        map_slot slot = slot_of(self, at, i);
        const tess_image *image = slot.texture->image;
        if (!image) continue;
        printf("  %-6s %s, %u x %u %s", slot.name, slot.path, image->width, image->height,
               texel_name(image));
        if (i == HEIGHT_SLOT)
            printf(", scale %g, midlevel %g", (double)material->scale, (double)material->midlevel);
        putchar('\n');
    }
}

static void print(const inspection *self) {
    print_shape(self);
    for (int i = 0; i < TESS_FEATURE_COUNT; i++)
        print_finding(&self->diagnosis.findings[i], (tess_feature)i);
    for (size_t i = 0; i < self->import->source.material_count; i++) print_material(self, i);
}

static void advise(tess_notes *notes, const tess_diagnosis *diagnosis) {
    if (diagnosis->findings[TESS_T_JUNCTIONS].count)
        tess_warn(notes, "T-junctions open up when the surface is curved or displaced; split the "
                         "long edges at those points, or pack with --pin-borders");
}

static bool examine(inspection *self, tess_pool *pool, const cli_cage_settings *settings,
                    tess_error *error) {
    const tess_source *source = &self->import->source;
    tess_cage_options options = cli_cage_options_of(settings);
    self->material_triangles = TESS_ZEROED(pool, size_t, source->material_count);
    if (!self->material_triangles) return tess_fail_memory(error);
    if (!tess_cage_build(&self->cage, pool, source, &options, error)) return false;
    for (size_t i = 0; i < self->cage.topology.triangle_count; i++)
        self->material_triangles[self->cage.triangle_materials[i]]++;
    return tess_diagnose(&self->diagnosis, &self->cage, source, error);
}

int cli_inspect_mesh(cli_run *run, const char *path, const cli_import_settings *import_settings,
                     const cli_cage_settings *cage_settings) {
    tess_import *import = NULL;
    cli_import_settings settings = *import_settings;
    settings.lenient = true;
    int status = cli_import(&import, run, path, &settings, false);
    if (status != CLI_DONE) return status;
    inspection self = {.path = path, .import = import};
    tess_error error;
    if (examine(&self, &run->pool, cage_settings, &error)) {
        advise(&run->notes, &self.diagnosis);
        if (run->json) record(run->result, &self);
        else print(&self);
    } else {
        status = cli_failf(run, "%s: %s", path, error.text);
    }
    tess_import_free(import);
    return status;
}

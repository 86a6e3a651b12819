#include "cli/inspect_mesh.h"

#include "base/vec.h"
#include "cli/inspect_blob.h"
#include "cli/names.h"
#include "cli/progress.h"
#include "formats/extract/asset_json.h"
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
    size_t polygons, quads;
} inspection;

/* Its image is NULL if the material has none. */
static tess_role_texture map_of(const tess_source_material *material, tess_map_role role) {
    const tess_texture *slots[] = {&material->height, &material->color, &material->normal};
    const tess_source_material_extension *more = material->extension;
    for (size_t i = 0; more && i < more->map_count; i++)
        if (more->maps[i].role == role) return more->maps[i];
    return (tess_role_texture){role, 0, role <= TESS_MAP_NORMAL ? *slots[role] : (tess_texture){0}};
}

static tess_pbr pbr_of(const tess_source_material *material) {
    return material->extension && material->extension->pbr ? *material->extension->pbr
                                                           : tess_pbr_defaults();
}

static bool has_own_color(const tess_source_material *material) {
    return material->base_color[3] > 0;
}

static const char *channel_of(const tess_role_texture *map, const tess_material_origin *origin) {
    if (map->role == TESS_MAP_HEIGHT) return tess_channel_names[origin->channel];
    return tess_role_is_scalar(map->role) ? tess_channel_names[TESS_CHANNEL_R + map->channel]
                                          : NULL;
}

static void record_material(cJSON *json, const inspection *self, size_t at) {
    const tess_source_material *material = &self->import->source.materials[at];
    const tess_material_origin *origin = &self->import->origins[at];
    tess_json_text(json, "name", material->name);
    tess_json_count(json, "triangles", self->material_triangles[at]);
    if (has_own_color(material)) tess_json_floats(json, "base_color", material->base_color, 4);
    tess_pbr pbr = pbr_of(material);
    tess_pbr_json(tess_json_object(json, "pbr"), &pbr);
    for (int role = 0; role < TESS_MAP_ROLE_COUNT; role++) {
        tess_role_texture map = map_of(material, (tess_map_role)role);
        const tess_image *image = map.texture.image;
        if (!image) continue;
        cJSON *entry = tess_json_object(json, tess_role_names[role]);
        tess_json_text(entry, "file", origin->maps[role]);
        tess_json_count(entry, "width", image->width);
        tess_json_count(entry, "height", image->height);
        tess_json_text(entry, "type", tess_texel_names[image->type]);
        if (channel_of(&map, origin)) tess_json_text(entry, "channel", channel_of(&map, origin));
        cJSON *wraps = tess_json_array(entry, "wrap");
        for (int axis = 0; axis < 2; axis++)
            tess_json_text(wraps, NULL, tess_wrap_names[map.texture.sampler.wrap[axis]]);
        if (role != TESS_MAP_HEIGHT) continue;
        tess_json_float(json, "scale", material->scale);
        tess_json_float(json, "midlevel", material->midlevel);
    }
}

/* The importer keeps the triangles of a polygon together. */
static void count_polygons(inspection *self) {
    const tess_source *source = &self->import->source;
    const uint32_t *polygons = source->extension->triangle_polygons;
    for (size_t first = 0, end = 1; first < source->triangle_count; first = end++) {
        while (polygons && end < source->triangle_count && polygons[end] == polygons[first]) end++;
        self->polygons++;
        self->quads += end - first == 2;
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
    const tess_source_extension *more = self->import->source.extension;
    tess_json_count(json, "polygons", self->polygons);
    tess_json_count(json, "quads", self->quads);
    tess_json_count(json, "creases", more->crease_count);
    cJSON_AddBoolToObject(json, "vertex_colors", more->colors != NULL);
    cJSON_AddBoolToObject(json, "displacement_mask", more->displacement_mask != NULL);
    cli_record_import(json, self->import);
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
    print_count("polygons", self->polygons);
    printf(", %zu of them quads, with %zu creases\n", self->quads,
           self->import->source.extension->crease_count);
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
    tess_pbr pbr = pbr_of(material);
    cli_print_factors(has_own_color(material) ? material->base_color : (float[]){1, 1, 1, 1}, &pbr);
    for (int role = 0; role < TESS_MAP_ROLE_COUNT; role++) {
        tess_role_texture map = map_of(material, (tess_map_role)role);
        const tess_image *image = map.texture.image;
        const tess_wrap *wrap = map.texture.sampler.wrap;
        if (!image) continue;
        printf("  %-6s %s, %u x %u %s", tess_role_names[role], self->import->origins[at].maps[role],
               image->width, image->height, tess_texel_names[image->type]);
        if (role == TESS_MAP_HEIGHT)
            printf(", scale %g, midlevel %g", (double)material->scale, (double)material->midlevel);
        else if (tess_role_is_scalar(map.role) && image->channels > 1)
            printf(", channel %s", channel_of(&map, &self->import->origins[at]));
        printf(", %s in u, %s in v\n", tess_wrap_names[wrap[0]], tess_wrap_names[wrap[1]]);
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
    count_polygons(self);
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
        cli_progress_stop();
        if (run->json) record(run->result, &self);
        else print(&self);
    } else {
        status = cli_failf(run, "%s: %s", path, error.text);
    }
    tess_import_free(import);
    return status;
}

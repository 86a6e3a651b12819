#include "cli/import_options.h"

#include "cli/names.h"
#include "cli/options.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FIELD(name) offsetof(cli_import_settings, name)

static const char *const green_names[] = {"up", "down", NULL};
static const char *const normal_role_names[] = {"baked", "detail", NULL};
static const char *const vertex_color_names[] = {"auto", "srgb", "linear", "none", NULL};
static const char *const mask_names[] = {"none", "r", "g", "b", "a", "luma", NULL};

static const char *const unit_names[] = {"m", "cm", "mm", "in", "ft", NULL};
static const float UNIT_METRES[] = {1, 0.01f, 0.001f, 0.0254f, 0.3048f};

const cli_option cli_geometry_options[] = {
    {"uv-set", CLI_INTEGER, FIELD(uv_set), "N",
     "the set of UVs to read, from 0 (default: the one that each material names)", .high = 7,
     .initial = -1},
    {"box-uvs", CLI_FLAG, FIELD(box_uvs), .help = "project UVs from a box onto faces without any"},
    {"no-normals", CLI_FLAG, FIELD(no_normals),
     .help = "ignore the file's normals, so that new ones are generated"},
    {"node", CLI_LIST, FIELD(nodes), "PATTERN",
     .help = "read only the nodes so named, with all below them; * and ? are wildcards"},
    {"skip-node", CLI_LIST, FIELD(skipped_nodes), "PATTERN",
     .help = "leave out the nodes so named, with all below them"},
    {"all-nodes", CLI_FLAG, FIELD(all_nodes),
     .help = "also read colliders, hidden meshes and lower levels of detail"},
    {"import-timeout", CLI_NUMBER, FIELD(timeout), "SECONDS",
     "processor time after which the importer counts as hung (default: from the file's size)",
     .low = 0.001, .high = 1e9},
    {0},
};

const cli_option cli_import_options[] = {
    {"height", CLI_PATH, FIELD(height), "IMG",
     .help = "the height map of every material; <UDIM> stands for a tile's number"},
    {"color", CLI_PATH, FIELD(color), "IMG", .help = "the colour map of every material"},
    {"normal-map", CLI_PATH, FIELD(normal_map), "IMG", .help = "the normal map of every material"},
    {"scale", CLI_NUMBER, FIELD(scale), "S",
     .help = "displacement = (sample - midlevel) x scale (default: the MTL's -mm; else 2% of the "
             "mesh's diagonal, or 1 for a float map)"},
    {"midlevel", CLI_NUMBER, FIELD(midlevel), "M",
     .help = "the sample that does not displace (default: the MTL's -mm; else 0.5, or 0 for a "
             "float map)"},
    {"height-channel", CLI_CHOICE, FIELD(height_channel),
     .help = "the channel that holds the height", .choices = tess_channel_names},
    {"height-layer", CLI_TEXT, FIELD(height_layer), "NAME",
     .help = "the layer, part or channel of an OpenEXR file that holds the height"},
    {"wrap", CLI_CHOICE, FIELD(wrap),
     .help = "how maps go on outside 0..1 (default: as the material says, else clamp where a map "
             "does not tile)",
     .initial = -1, .choices = tess_wrap_names},
    {"green", CLI_CHOICE, FIELD(green),
     .help = "where the normal maps' green points: up as in OpenGL (default), down as in DirectX",
     .choices = green_names},
    {"normal-role", CLI_CHOICE, FIELD(normal_role),
     .help = "a baked normal map (default) replaces the relief's normal; a detail one adds to it",
     .choices = normal_role_names},
    {"vertex-colors", CLI_CHOICE, FIELD(vertex_colors),
     .help = "how vertex colours are encoded (default: linear in glTF, else sRGB), or none to drop "
             "them",
     .choices = vertex_color_names},
    {"displacement-mask", CLI_CHOICE, FIELD(mask_channel),
     .help = "the channel of the vertex colours that multiplies the displacement",
     .choices = mask_names},
    {"texture-dir", CLI_PATH, FIELD(texture_dir), "DIR",
     .help = "also look for maps in and under this folder"},
    {"material-height", CLI_LIST, FIELD(material_heights), "NAME=IMG",
     .help = "the height map of one material; like the next six, it may be repeated"},
    {"material-color", CLI_LIST, FIELD(material_colors), "NAME=IMG",
     .help = "the colour map of one material"},
    {"material-normal-map", CLI_LIST, FIELD(material_normal_maps), "NAME=IMG",
     .help = "the normal map of one material"},
    {"material-scale", CLI_LIST, FIELD(material_scales), "NAME=S",
     .help = "the scale of one material"},
    {"material-midlevel", CLI_LIST, FIELD(material_midlevels), "NAME=M",
     .help = "the midlevel of one material"},
    {"material-baked-against", CLI_LIST, FIELD(material_bases), "NAME=BASE",
     .help = "what one material's height map was baked from: auto, curved, facets or catmull-clark",
     .choices = tess_base_names},
    {"material-normal-role", CLI_LIST, FIELD(material_normal_roles), "NAME=ROLE",
     .help = "the role of one material's normal map: baked or detail",
     .choices = normal_role_names},
    {"no-height", CLI_FLAG, FIELD(no_height), .help = "ignore the height maps that the file names"},
    {"no-texture-transforms", CLI_FLAG, FIELD(no_texture_transforms),
     .help = "ignore how the file moves, scales and turns its maps"},
    {"units", CLI_CHOICE, FIELD(units),
     .help = "convert the mesh to this unit, which --scale is then in", .initial = -1,
     .choices = unit_names},
    {"up-axis", CLI_CHOICE, FIELD(up_axis), .help = "turn the mesh so that this axis is up",
     .initial = -1, .choices = tess_axis_names + TESS_AXIS_X},
    {"source-units", CLI_CHOICE, FIELD(source_units),
     .help = "the unit that the file is in (default: as it says)", .initial = -1,
     .choices = unit_names},
    {"source-up-axis", CLI_CHOICE, FIELD(source_up_axis),
     .help = "the axis that is up in the file (default: as it says)", .initial = -1,
     .choices = tess_axis_names + TESS_AXIS_X},
    {"no-skin", CLI_FLAG, FIELD(no_skin), .help = "leave out joints and animation clips"},
    {.kind = CLI_GROUP, .group = cli_geometry_options},
    {0},
};

#define CHOICE(name) offsetof(tess_material_choice, name)

/* A --material-... option, and the field of a choice that it sets. */
typedef struct material_option {
    const char *name;
    const cli_list *given;
    size_t offset;
    cli_kind kind;            /* of the value: CLI_PATH, CLI_NUMBER or CLI_CHOICE */
    const char *const *words; /* of a CLI_CHOICE */
    int first;                /* the value of the first word */
} material_option;

static bool store_value(void *field, const material_option *option, const char *text) {
    if (option->kind == CLI_PATH) {
        *(const char **)field = text;
        return true;
    }
    if (option->kind == CLI_NUMBER) {
        char *end = NULL;
        *(float *)field = strtof(text, &end);
        return !*end && isfinite(*(float *)field);
    }
    int word = 0;
    while (option->words[word] && strcmp(option->words[word], text) != 0) word++;
    *(int *)field = option->first + word;
    return option->words[word] != NULL;
}

/* A path may hold '=' and other values cannot, which tells where the name ends. */
static int parse_choice(tess_material_choice *choice, cli_run *run, const material_option *option,
                        const char *text) {
    const char *equals = option->kind == CLI_PATH ? strchr(text, '=') : strrchr(text, '=');
    char *name = tess_pool_text(&run->pool, text);
    if (!name) return cli_failf(run, "out of memory");
    *choice = (tess_material_choice){name, .scale = NAN, .midlevel = NAN};
    if (equals && equals != text && equals[1] &&
        store_value((char *)choice + option->offset, option, equals + 1)) {
        name[equals - text] = 0;
        return CLI_DONE;
    }
    char value[128];
    cli_option_argument(value, sizeof value,
                        &(cli_option){.kind = option->kind,
                                      .choices = option->words,
                                      .argument = option->kind == CLI_PATH ? "IMG" : "NUMBER"});
    return cli_usage(run, "--%s takes NAME=%s, not '%s'", option->name, value, text);
}

static int gather_choices(tess_import_options *options, cli_run *run,
                          const cli_import_settings *settings) {
    const material_option lists[] = {
        {"material-height", &settings->material_heights, CHOICE(height), .kind = CLI_PATH},
        {"material-color", &settings->material_colors, CHOICE(color), .kind = CLI_PATH},
        {"material-normal-map", &settings->material_normal_maps, CHOICE(normal), .kind = CLI_PATH},
        {"material-scale", &settings->material_scales, CHOICE(scale), .kind = CLI_NUMBER},
        {"material-midlevel", &settings->material_midlevels, CHOICE(midlevel), .kind = CLI_NUMBER},
        {"material-baked-against", &settings->material_bases, CHOICE(baked_against), CLI_CHOICE,
         tess_base_names, TESS_BASE_AUTO},
        {"material-normal-role", &settings->material_normal_roles, CHOICE(normal_role), CLI_CHOICE,
         normal_role_names, TESS_NORMAL_ROLE_BAKED},
    };
    const material_option *end = lists + sizeof lists / sizeof *lists;
    size_t count = 1;
    for (const material_option *list = lists; list < end; list++) count += list->given->count;
    tess_material_choice *choice = TESS_NEW(&run->pool, tess_material_choice, count);
    if (!choice) return cli_failf(run, "out of memory");
    options->choices = choice;
    options->choice_count = count;
    *choice = (tess_material_choice){
        .height = settings->height,
        .color = settings->color,
        .normal = settings->normal_map,
        .scale = settings->scale,
        .midlevel = settings->midlevel,
        .normal_role = (tess_normal_role)(TESS_NORMAL_ROLE_BAKED + settings->normal_role)};
    for (const material_option *list = lists; list < end; list++)
        for (size_t i = 0; i < list->given->count; i++) {
            int status = parse_choice(++choice, run, list, list->given->items[i]);
            if (status != CLI_DONE) return status;
            for (size_t j = 0; j < settings->optional_materials.count; j++)
                choice->optional |=
                    strcmp(choice->name, settings->optional_materials.items[j]) == 0;
        }
    return CLI_DONE;
}

static tess_units units_of(int unit, int axis) {
    return (tess_units){unit < 0 ? 0 : UNIT_METRES[unit], (tess_axis)(TESS_AXIS_X + axis)};
}

int cli_import(tess_import **out, cli_run *run, const char *path,
               const cli_import_settings *settings, bool geometry_only) {
    tess_import_options options = {.geometry_only = geometry_only,
                                   .lenient = settings->lenient,
                                   .uv_set_chosen = settings->uv_set >= 0,
                                   .uv_set = settings->uv_set >= 0 ? (uint32_t)settings->uv_set : 0,
                                   .box_uvs = settings->box_uvs,
                                   .no_normals = settings->no_normals,
                                   .vertex_colors = TESS_VERTEX_COLORS_NONE,
                                   .nodes = settings->nodes.items,
                                   .node_count = settings->nodes.count,
                                   .skipped_nodes = settings->skipped_nodes.items,
                                   .skipped_node_count = settings->skipped_nodes.count,
                                   .all_nodes = settings->all_nodes,
                                   .timeout = settings->timeout};
    *out = NULL;
    if (!geometry_only) {
        options.height_channel = (tess_channel)settings->height_channel;
        options.wrap_chosen = settings->wrap >= 0;
        options.wrap = options.wrap_chosen ? (tess_wrap)settings->wrap : TESS_WRAP_REPEAT;
        options.texture_dir = settings->texture_dir;
        options.green_down = settings->green != 0;
        options.vertex_colors = (tess_vertex_colors)settings->vertex_colors;
        options.mask_channel = (tess_channel)settings->mask_channel;
        options.height_layer = settings->height_layer;
        options.units = units_of(settings->units, settings->up_axis);
        options.source_units = units_of(settings->source_units, settings->source_up_axis);
        options.no_height = settings->no_height;
        options.no_skin = settings->no_skin;
        options.no_texture_transforms = settings->no_texture_transforms;
        int status = gather_choices(&options, run, settings);
        if (status != CLI_DONE) return status;
    }
    tess_error error;
    *out = tess_import_mesh(path, &options, &run->notes, &error);
    return *out ? CLI_DONE : cli_fail(run, &error);
}

static void record_units(cJSON *json, const char *key, tess_units units) {
    cJSON *object = tess_json_object(json, key);
    if (units.metres_per_unit > 0)
        tess_json_float(object, "metres_per_unit", units.metres_per_unit);
    else cJSON_AddNullToObject(object, "metres_per_unit");
    tess_json_text(object, "up", tess_axis_names[units.up]);
}

void cli_record_import(cJSON *json, const tess_import *import) {
    json = tess_json_object(json, "import");
    record_units(json, "source_units", import->source_units);
    record_units(json, "units", import->source.extension->units);
    cJSON *nodes = tess_json_array(json, "left_out_nodes"),
          *clamped = tess_json_array(json, "clamped_maps");
    for (size_t i = 0; i < import->left_out_node_count; i++)
        tess_json_text(nodes, NULL, import->left_out_nodes[i]);
    for (size_t i = 0; i < import->source.material_count; i++)
        for (int role = 0; role < TESS_MAP_ROLE_COUNT; role++) {
            static const char *const axes[] = {"", "u", "v", "uv"};
            const tess_material_origin *origin = &import->origins[i];
            if (!origin->clamped_axes[role]) continue;
            cJSON *map = tess_json_object(clamped, NULL);
            tess_json_text(map, "material", import->source.materials[i].name);
            tess_json_text(map, "file", origin->maps[role]);
            tess_json_text(map, "axes", axes[origin->clamped_axes[role]]);
        }
}

bool cli_check_not_imported(const char *output, const tess_import *import, tess_error *error) {
    for (size_t i = 0; output && i < import->input_count; i++)
        if (!tess_check_not_input(output, import->inputs[i], error)) return false;
    return true;
}

#include "cli/commands/mapped_mesh.h"

#include "cli/cage_options.h"
#include "cli/names.h"
#include "formats/import/udim.h"
#include "mesh/cage_build.h"

#include <float.h>
#include <string.h>
#include <unistd.h>

#define UDIM "<UDIM>"
#define MATERIAL "<MATERIAL>"

const cli_option cli_mapping_options[] = {
    {.name = "height-channel",
     .kind = CLI_CHOICE,
     .offset = offsetof(cli_mapping_settings, height_channel),
     .choices = tess_channel_names,
     .help = "the channel that holds the height"},
    {.name = "height-layer",
     .kind = CLI_TEXT,
     .offset = offsetof(cli_mapping_settings, height_layer),
     .argument = "NAME",
     .help = "the layer, part or channel of an OpenEXR file that holds the height"},
    {.name = "wrap",
     .kind = CLI_CHOICE,
     .offset = offsetof(cli_mapping_settings, wrap),
     .initial = -1,
     .choices = tess_wrap_names,
     .help = "how the image continues past its border (default: as the material says, or repeat)"},
    {.name = "material",
     .kind = CLI_TEXT,
     .offset = offsetof(cli_mapping_settings, material),
     .argument = "NAME",
     .help = "only the faces of this material read the image"},
    {.name = "weld",
     .kind = CLI_NUMBER,
     .offset = offsetof(cli_mapping_settings, weld),
     .argument = "D",
     .high = FLT_MAX,
     .help = "join points within this distance, as 'tesskit pack' does"},
    {.kind = CLI_GROUP,
     .offset = offsetof(cli_mapping_settings, import),
     .group = cli_geometry_options},
    {0},
};

static const char *placeholder_of(const char *path) {
    if (tess_is_udim_pattern(path)) return UDIM;
    return strcasestr(path, MATERIAL) ? MATERIAL : NULL;
}

/* NULL if memory ran out. */
static const char *fill_pattern(tess_pool *pool, const char *pattern, const char *key) {
    const char *placeholder = placeholder_of(pattern);
    if (!placeholder) return pattern;
    size_t skip = strlen(placeholder), length = strlen(pattern);
    char *path = TESS_NEW(pool, char, length + length / skip * strlen(key) + 1), *end = path;
    if (!path) return NULL;
    for (const char *found; (found = strcasestr(pattern, placeholder)); pattern = found + skip)
        end = stpcpy(mempcpy(end, pattern, (size_t)(found - pattern)), key);
    stpcpy(end, pattern);
    return path;
}

typedef struct loader {
    cli_mapped_mesh *result;
    cli_run *run;
    const cli_mapping_settings *settings;
    const char *mesh;
    tess_udim_tile *tiles; /* per file of a UDIM set */
    tess_error error;
} loader;

static bool is_chosen(const loader *self, size_t material) {
    const tess_material_origin *origin = &self->result->import->origins[material];
    return origin->has_uvs &&
           (!self->settings->material || strcmp(origin->name, self->settings->material) == 0);
}

static bool check_materials(loader *self) {
    const tess_import *import = self->result->import;
    const char *wanted = self->settings->material;
    char names[512] = "";
    bool named = !wanted;
    for (size_t i = 0; i < import->source.material_count; i++) {
        if (is_chosen(self, i)) return true;
        named = named || strcmp(import->origins[i].name, wanted) == 0;
        size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s'%s'", i ? ", " : "",
                 import->origins[i].name);
    }
    if (!named)
        return tess_fail(&self->error, TESS_ERROR_INPUT,
                         "%s: no material is named '%s'; there is %s", self->mesh, wanted, names);
    return tess_fail(&self->error, TESS_ERROR_INPUT,
                     "%s: the faces have no UVs to lay an image on; unwrap them, or pass --box-uvs",
                     self->mesh);
}

static uint32_t file_with_key(const cli_mapped_mesh *self, const char *key) {
    for (uint32_t i = 0; i < self->file_count; i++)
        if (strcmp(self->files[i].key, key) == 0) return i;
    return TESS_NO_MAP;
}

static bool list_material_files(loader *self) {
    cli_mapped_mesh *result = self->result;
    size_t count = result->import ? result->import->source.material_count : 0;
    result->files = TESS_ZEROED(&self->run->pool, cli_image_file, count);
    if (!result->files) return tess_fail_memory(&self->error);
    for (size_t i = 0; i < count; i++) {
        const char *name = result->import->origins[i].name;
        if (!is_chosen(self, i) || file_with_key(result, name) != TESS_NO_MAP) continue;
        const char *path = fill_pattern(&self->run->pool, result->pattern, name);
        if (!path) return tess_fail_memory(&self->error);
        /* A name from the mesh file must not lead an output into another folder. */
        if (strchr(name, '/') || strcmp(name, "..") == 0)
            tess_warn(&self->run->notes, "material '%s' is left out: its name is no file name",
                      name);
        else if (access(path, F_OK) != 0)
            tess_warn(&self->run->notes, "material '%s' is left out: there is no %s", name, path);
        else result->files[result->file_count++] = (cli_image_file){.path = path, .key = name};
    }
    return result->file_count > 0 || tess_fail(&self->error, TESS_ERROR_INPUT,
                                               "%s: no such file for any material; " MATERIAL
                                               " stands for a name in the mesh",
                                               result->pattern);
}

static bool list_files(loader *self) {
    cli_mapped_mesh *result = self->result;
    tess_pool *pool = &self->run->pool;
    if (!tess_is_udim_pattern(result->pattern)) {
        if (placeholder_of(result->pattern)) return list_material_files(self);
        result->file_count = 1;
    } else if (!tess_udim_expand(&self->tiles, &result->file_count, pool, result->pattern,
                                 &self->error)) {
        return false;
    }
    result->files = TESS_ZEROED(pool, cli_image_file, result->file_count);
    for (size_t i = 0; result->files && i < result->file_count; i++) {
        result->files[i].path = self->tiles ? self->tiles[i].path : result->pattern;
        result->files[i].key = self->tiles ? tess_udim_path(pool, UDIM, self->tiles[i].number) : "";
    }
    return !pool->failed || tess_fail_memory(&self->error);
}

static bool read_files(loader *self) {
    cli_mapped_mesh *result = self->result;
    result->heights = TESS_NEW(&self->run->pool, tess_image, result->file_count);
    if (!result->heights) return tess_fail_memory(&self->error);
    tess_image_options options = {.layer = self->settings->height_layer,
                                  .notes = &self->run->notes};
    for (size_t i = 0; i < result->file_count; i++) {
        cli_image_file *file = &result->files[i];
        file->channel = (tess_channel)self->settings->height_channel;
        if (!tess_image_read_with(&file->image, NULL, &self->run->pool, file->path, &options,
                                  &self->error) ||
            !tess_height_from_image(&result->heights[i], &self->run->pool, &file->image,
                                    &file->channel, file->path, &self->run->notes, &self->error))
            return false;
    }
    return true;
}

static void bind_materials(tess_material *materials, uint16_t *assigned, const loader *self) {
    const cli_mapped_mesh *result = self->result;
    const tess_source *source = &result->import->source;
    for (size_t i = 0; i < source->material_count; i++) {
        tess_binding *height = &materials[i].height;
        height->sampler = source->materials[i].height.sampler;
        if (self->settings->wrap >= 0)
            height->sampler.wrap[0] = height->sampler.wrap[1] = (tess_wrap)self->settings->wrap;
        const char *key = placeholder_of(result->pattern) ? result->import->origins[i].name : "";
        height->map = is_chosen(self, i) ? file_with_key(result, key) : TESS_NO_MAP;
    }
    for (size_t i = 0; i < source->triangle_count; i++)
        assigned[i] = source->triangle_materials ? source->triangle_materials[i] : 0;
}

/* Each tile is a material, and one more holds the triangles that have none. */
static void bind_tiles(tess_material *materials, uint16_t *assigned, const loader *self) {
    const tess_source *source = &self->result->import->source;
    uint16_t none = (uint16_t)self->result->file_count, of_tile[TESS_UDIM_LAST + 1];
    for (size_t i = 0; i < TESS_COUNT(of_tile); i++) of_tile[i] = none;
    for (uint16_t i = 0; i < none; i++) {
        materials[i].height = (tess_binding){i, tess_udim_sampler(self->tiles[i].number)};
        of_tile[self->tiles[i].number] = i;
    }
    materials[none].height.map = TESS_NO_MAP;
    size_t astray = 0;
    for (size_t i = 0; i < source->triangle_count; i++) {
        assigned[i] = none;
        if (!is_chosen(self, source->triangle_materials ? source->triangle_materials[i] : 0))
            continue;
        assigned[i] = of_tile[tess_udim_of_triangle(source->uvs, source->indices + 3 * i)];
        astray += assigned[i] == none;
    }
    if (astray)
        tess_warn(&self->run->notes,
                  "%s: %zu triangles lie on tiles that have no file, and are left out",
                  self->result->pattern, astray);
}

static bool lay_images(loader *self) {
    cli_mapped_mesh *result = self->result;
    tess_pool *pool = &self->run->pool;
    tess_source source = result->import->source;
    source.material_count = self->tiles ? result->file_count + 1 : source.material_count;
    source.materials = TESS_ZEROED(pool, tess_source_material, source.material_count);
    tess_material *materials = TESS_ZEROED(pool, tess_material, source.material_count);
    uint16_t *assigned = TESS_NEW(pool, uint16_t, source.triangle_count);
    if (pool->failed) return tess_fail_memory(&self->error);
    for (size_t i = 0; i < source.material_count; i++) materials[i].scale = 1;
    (self->tiles ? bind_tiles : bind_materials)(materials, assigned, self);
    source.triangle_materials = assigned;
    result->atlas = (tess_atlas){&result->cage, materials, source.material_count, result->heights,
                                 result->file_count};
    tess_cage_options options =
        cli_cage_options_of(&(cli_cage_settings){self->settings->weld, NAN});
    return tess_cage_build(&result->cage, pool, &source, &options, &self->error) ||
           tess_fail_in(&self->error, self->mesh);
}

int cli_mapped_mesh_read(cli_mapped_mesh *self, cli_run *run, const char *mesh, const char *images,
                         const cli_mapping_settings *settings) {
    *self = (cli_mapped_mesh){.pattern = images};
    if (!mesh && settings->material) return cli_usage(run, "--material needs a mesh");
    int status = mesh ? cli_import(&self->import, run, mesh, &settings->import, true) : CLI_DONE;
    if (status != CLI_DONE) return status;
    loader work = {self, run, settings, mesh, .tiles = NULL};
    bool ok = (!mesh || check_materials(&work)) && list_files(&work) && read_files(&work) &&
              (!mesh || lay_images(&work));
    return ok ? CLI_DONE : cli_fail(run, &work.error);
}

int cli_mapped_mesh_outputs(const char ***paths, const cli_mapped_mesh *self, cli_run *run,
                            const char *option, const char *pattern) {
    const char *wanted = placeholder_of(self->pattern), *given = placeholder_of(pattern);
    if (wanted && (!given || strcmp(given, wanted) != 0))
        return cli_usage(run, "%s needs %s in its name, as the input has", option, wanted);
    if (given && !wanted)
        return cli_usage(run, "%s has %s in its name, but the input is one image", option, given);
    *paths = TESS_NEW(&run->pool, const char *, self->file_count);
    tess_error error;
    for (size_t i = 0; i < self->file_count; i++) {
        const char *path = fill_pattern(&run->pool, pattern, self->files[i].key);
        if (!*paths || !path) return cli_failf(run, "out of memory");
        if (self->import && !cli_check_not_imported(path, self->import, &error))
            return cli_fail(run, &error);
        for (size_t k = 0; k < self->file_count; k++)
            if (!tess_check_not_input(path, self->files[k].path, &error))
                return cli_fail(run, &error);
        (*paths)[i] = path;
    }
    return CLI_DONE;
}

bool cli_convert_image(tess_image *image, tess_pool *pool, tess_texel type) {
    if (image->type == type) return true;
    tess_image converted = tess_image_new(pool, image->width, image->height, image->channels, type);
    if (!converted.texels) return false;
    for (size_t i = 0; i < (size_t)image->width * image->height * image->channels; i++)
        tess_texel_set(&converted, i, tess_texel_get(image, i));
    *image = converted;
    return true;
}

bool cli_write_picture(const char *path, const tess_image *picture, tess_error *error) {
    tess_pool pool = {0};
    tess_image written = *picture;
    bool ok = (cli_convert_image(&written, &pool, tess_image_output_type(path, picture->type)) ||
               tess_fail_memory(error)) &&
              tess_image_write(path, &written, error);
    tess_pool_free(&pool);
    return ok;
}

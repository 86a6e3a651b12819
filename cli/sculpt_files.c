#include "cli/sculpt_files.h"

#include "base/texels.h"
#include "cli/names.h"
#include "formats/import/search.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_NAME = 64 };

typedef struct map_writer {
    tess_pool *pool;
    cJSON *files;
    const tess_import *import;
    const char *stem; /* with the folder and the material */
    uint32_t tile;
} map_writer;

static bool write_map(const map_writer *self, const char *role, const tess_image *image,
                      tess_error *error) {
    if (!image->texels) return true;
    const char *path =
        self->tile ? tess_pool_format(self->pool, "%s_%s.%u.png", self->stem, role, self->tile)
                   : tess_pool_format(self->pool, "%s_%s.png", self->stem, role);
    if (!path) return tess_fail_memory(error);
    tess_json_text(self->files, NULL, path);
    return cli_check_not_imported(path, self->import, error) &&
           tess_image_write(path, image, error);
}

static bool is_kept_in_names(unsigned char byte) {
    return isalnum(byte) || byte == '-' || byte > 127;
}

/* Whether two materials would get one file name, also where letter case makes no difference. */
static bool collide(const char *a, const char *b) {
    for (size_t i = 0; i < LONGEST_NAME && (a[i] || b[i]); i++) {
        unsigned char x = (unsigned char)a[i], y = (unsigned char)b[i];
        if (!x || !y || ((is_kept_in_names(x) || is_kept_in_names(y)) && tolower(x) != tolower(y)))
            return false;
    }
    return true;
}

static const char *stem_of(tess_pool *pool, const char *cage, const tess_sculpt_bake *bake,
                           size_t map) {
    const tess_sculpt_maps *maps = bake->maps;
    const char *material = maps[map].material;
    if (!material) return cage;
    size_t namesakes = 0, length = TESS_MIN(strlen(material), LONGEST_NAME);
    for (size_t i = 0; i < map; i++)
        namesakes += maps[i].tile == maps[map].tile && collide(maps[i].material, material);
    while (length && (material[length] & 0xc0) == 0x80) length--; /* not within a UTF-8 sequence */
    char name[LONGEST_NAME + 1] = "";
    for (size_t i = 0; i < length; i++)
        name[i] = (char)(is_kept_in_names((unsigned char)material[i]) ? material[i] : '_');
    return namesakes ? tess_pool_format(pool, "%s_%s+%zu", cage, name, namesakes)
                     : tess_pool_format(pool, "%s_%s", cage, name);
}

/* A map of few levels would look black. */
static tess_image stretched(tess_pool *pool, const tess_image *heights, uint32_t factor) {
    tess_image copy = tess_image_new(pool, heights->width, heights->height, 1, TESS_TEXEL_U16);
    for (size_t i = 0; copy.texels && i < (size_t)copy.width * copy.height; i++)
        ((uint16_t *)copy.texels)[i] = (uint16_t)(((const uint16_t *)heights->texels)[i] * factor);
    return copy;
}

bool cli_save_baked_maps(cli_run *run, cJSON *json, const char *folder,
                         const tess_sculpt_bake *bake, const tess_import *import,
                         tess_error *error) {
    uint32_t factor = UINT16_MAX / bake->top_level;
    float scale = bake->scale / (float)factor, midlevel = bake->midlevel * (float)factor;
    const float *transform = bake->maps->sampler.transform;
    const char *name = tess_base_name(import->inputs[0]), *dot = strrchr(name, '.');
    const char *cage = tess_pool_format(&run->pool, "%s/%.*s", folder,
                                        (int)(dot ? (size_t)(dot - name) : strlen(name)), name);
    cJSON *saved = tess_json_object(json, "saved");
    tess_json_float(saved, "scale", scale);
    tess_json_float(saved, "midlevel", midlevel);
    map_writer writer = {&run->pool, tess_json_array(saved, "files"), .import = import};
    if (!cage) return tess_fail_memory(error);
    if (!tess_make_folders(folder, error)) return false;
    for (size_t i = 0; i < bake->map_count; i++) {
        const tess_sculpt_maps *maps = &bake->maps[i];
        writer.stem = stem_of(&run->pool, cage, bake, i);
        writer.tile = maps->tile;
        tess_image heights = stretched(&run->pool, &maps->height, factor);
        if (!writer.stem || !heights.texels) return tess_fail_memory(error);
        if (!write_map(&writer, "height", &heights, error) ||
            !write_map(&writer, "normal", &maps->normal, error) ||
            !write_map(&writer, "color", &maps->color, error))
            return false;
        tess_pool_release(&run->pool, heights.texels);
    }
    cli_say(run,
            "%s: the baked maps, for --baked-against %s --scale %.7g --midlevel %.7g --wrap clamp",
            folder, tess_base_names[bake->base], (double)scale, (double)midlevel);
    if (!bake->maps->tile &&
        (transform[0] != 1 || transform[2] != 0 || transform[4] != 1 || transform[5] != 0))
        tess_warn(
            &run->notes,
            "the cage's UVs pass 0..1, so read the saved maps at (%.7g u %+.7g, %.7g v %+.7g)",
            (double)transform[0], (double)transform[2], (double)transform[4], (double)transform[5]);
    return true;
}

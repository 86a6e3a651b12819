/* A manifest's keys are the long names of pack's options, so the two cannot drift apart. A key
 * under "materials" is the option --material-KEY, whose values are NAME=VALUE. */
#include "base/vec.h"
#include "cli/batch/batch.h"
#include "cli/options.h"

#include <stdlib.h>
#include <string.h>

static cli_table pack_table(void) {
    cli_table table = {0};
    cli_table_append(&table, cli_pack_options, 0);
    return table;
}

static void *field_of(const cli_pack_settings *settings, const cli_option *row) {
    return (char *)settings + row->offset;
}

static bool is_per_material(const cli_option *row) {
    return row->kind == CLI_LIST && strncmp(row->argument, "NAME=", strlen("NAME=")) == 0;
}

static bool names_files(const cli_option *row) {
    return row->kind == CLI_PATH ||
           (row->kind == CLI_LIST && strcmp(row->argument, "NAME=IMG") == 0);
}

/* The path as seen from the root if it lies within, else absolute. Its last part is kept as it
 * is, because it may hold <UDIM> or be a link that is later pointed elsewhere. */
static const char *rebased(tess_pool *pool, const char *path, const char *real_root) {
    const char *slash = strrchr(path, '/');
    char *folder = realpath(batch_folder_of(pool, path), NULL);
    const char *rest = folder && slash ? slash + 1 : path;
    if (!folder) folder = batch_need(realpath(".", NULL));
    const char *whole = batch_join(pool, batch_text(pool, "%s", folder), *rest ? rest : ".");
    free(folder);
    size_t length = strlen(real_root);
    if (strcmp(whole, real_root) == 0) return ".";
    return strncmp(whole, real_root, length) == 0 && whole[length] == '/' ? whole + length + 1
                                                                          : whole;
}

void batch_settings_rebase(cli_pack_settings *settings, tess_pool *pool, const char *real_root) {
    const cli_table table = pack_table();
    for (const cli_option *row = table.rows; row < table.rows + table.count; row++) {
        if (!names_files(row)) continue;
        if (row->kind == CLI_PATH) {
            const char **path = field_of(settings, row);
            if (*path) *path = rebased(pool, *path, real_root);
            continue;
        }
        cli_list *list = field_of(settings, row);
        for (const char **item = list->items; item && item < list->items + list->count; item++) {
            const char *sign = strchr(*item, '=');
            if (sign && sign[1])
                *item = batch_text(pool, "%.*s=%s", (int)(sign - *item), *item,
                                   rebased(pool, sign + 1, real_root));
        }
    }
}

/* Gives a list an array of its own, without the items that start with `dropped`. */
static void unshare(cli_list *list, tess_pool *pool, const char *dropped) {
    const cli_list shared = *list;
    *list = (cli_list){0};
    for (size_t i = 0; i < shared.count; i++)
        if (!dropped || strncmp(shared.items[i], dropped, strlen(dropped)) != 0)
            batch_list_add(list, pool, shared.items[i]);
}

static void reset(cli_pack_settings *settings, const cli_option *row) {
    void *field = field_of(settings, row);
    if (row->kind == CLI_FLAG) *(bool *)field = false;
    else if (row->kind == CLI_LIST) *(cli_list *)field = (cli_list){0};
    else if (row->kind == CLI_TEXT || row->kind == CLI_PATH) *(const char **)field = NULL;
    else cli_table_initialize(&(cli_table){.rows = {*row}, .count = 1}, settings);
}

static const cli_option *find_row(const cli_table *table, tess_pool *pool,
                                  const tess_setting *setting) {
    char *name = batch_text(pool, "%s%s", setting->material ? "material-" : "", setting->key);
    for (char *at = strchr(name, '_'); at; at = strchr(at, '_')) *at = '-';
    const cli_option *row = cli_table_find(table, name, strlen(name));
    tess_pool_release(pool, name);
    return row;
}

static bool check_type(const cli_option *row, const tess_setting *setting, tess_error *error) {
    bool boolean = setting->type == TESS_SETTING_TRUE || setting->type == TESS_SETTING_FALSE;
    const char *fault = NULL;
    if (setting->listed && (row->kind != CLI_LIST || setting->material))
        fault = "takes one value, not an array";
    else if (setting->type == TESS_SETTING_NULL) return true;
    else if (row->kind == CLI_FLAG && !boolean) fault = "takes true or false";
    else if (row->kind != CLI_FLAG && boolean) fault = "takes a value, not true or false";
    else if (names_files(row) && setting->type != TESS_SETTING_TEXT)
        fault = "takes a path in quotes";
    return !fault || tess_fail(error, TESS_ERROR_INPUT, "%s", fault);
}

static bool store(cli_pack_settings *settings, tess_pool *pool, const cli_option *row,
                  const tess_setting *setting, tess_error *error) {
    if (!check_type(row, setting, error)) return false;
    bool unset = setting->type == TESS_SETTING_NULL || setting->type == TESS_SETTING_FALSE;
    const char *text = setting->text;
    if (names_files(row)) text = batch_need(tess_path_from_manifest(pool, text));
    const char *lead = setting->material ? batch_text(pool, "%s=", setting->material) : NULL;
    if (row->kind == CLI_LIST) unshare(field_of(settings, row), pool, lead);
    if (unset && !lead) reset(settings, row);
    if (unset) return true;
    if (lead && is_per_material(row) && !names_files(row)) {
        union {
            float number;
            int word;
        } value;
        const cli_option single = {.kind = row->choices ? CLI_CHOICE : CLI_NUMBER,
                                   .choices = row->choices};
        if (!cli_option_store(&single, &value, text, pool, error)) return false;
    }
    if (lead && *text) text = batch_text(pool, "%s%s", lead, text);
    return cli_option_store(row, settings, text, pool, error);
}

static bool apply_one(cli_pack_settings *settings, tess_pool *pool, const cli_table *table,
                      const tess_setting *setting, tess_error *error) {
    const cli_option *row = find_row(table, pool, setting);
    if (!row)
        return tess_fail(error, TESS_ERROR_INPUT,
                         "unknown key \"%s\"; tesskit-manifest(5) lists the keys", setting->key);
    tess_error cause;
    return store(settings, pool, row, setting, &cause) ||
           tess_fail(error, cause.status, "\"%s\" %s", setting->key, cause.text);
}

/* Whether `given` sets the option, other than back to its default. */
static bool sets(const tess_settings *given, const char *name) {
    for (size_t i = 0; i < given->count; i++) {
        const tess_setting *setting = &given->items[i];
        size_t same = 0;
        while (name[same] && name[same] == (setting->key[same] == '_' ? '-' : setting->key[same]))
            same++;
        if (!name[same] && !setting->key[same] && !setting->material &&
            setting->type != TESS_SETTING_NULL && setting->type != TESS_SETTING_FALSE)
            return true;
    }
    return false;
}

/* `pack` refuses these pairs. Where the second is only inherited, the first takes its place. */
static void drop_overridden(cli_pack_settings *settings, const cli_table *table,
                            const tess_settings *given) {
    static const char *const pairs[][2] = {{"sculpt", "height"},
                                           {"sculpt", "material-height"},
                                           {"sculpt", "scale"},
                                           {"sculpt", "material-scale"},
                                           {"sculpt", "midlevel"},
                                           {"sculpt", "material-midlevel"},
                                           {"height", "sculpt"},
                                           {"map-size", "tolerance"},
                                           {"tolerance", "map-size"},
                                           {"bake-normals", "normal-map"},
                                           {"normal-map", "bake-normals"},
                                           {"store", "compact"},
                                           {"compact", "store"}};
    for (size_t i = 0; i < TESS_COUNT(pairs); i++)
        if (sets(given, pairs[i][0]))
            reset(settings, cli_table_find(table, pairs[i][1], strlen(pairs[i][1])));
}

void batch_settings_drop_idle(cli_pack_settings *settings, const tess_settings *own) {
    if (settings->sculpt.sculpt) return;
    cli_table table = {0};
    cli_table_append(&table, cli_sculpt_options, offsetof(cli_pack_settings, sculpt));
    for (const cli_option *row = table.rows; row < table.rows + table.count; row++)
        if (!sets(own, row->name)) reset(settings, row);
}

bool batch_settings_apply(cli_pack_settings *settings, tess_pool *pool, const tess_settings *given,
                          tess_error *error) {
    const cli_table table = pack_table();
    drop_overridden(settings, &table, given);
    for (size_t i = 0; i < given->count; i++) {
        const tess_setting *setting = &given->items[i];
        if (apply_one(settings, pool, &table, setting, error)) continue;
        return setting->material &&
               tess_fail_in(error, batch_text(pool, "material \"%s\"", setting->material));
    }
    return true;
}

void batch_settings_share(cli_pack_settings *settings, tess_pool *pool) {
    const cli_table table = pack_table();
    for (const cli_option *row = table.rows; row < table.rows + table.count; row++) {
        const cli_list *list = field_of(settings, row);
        for (size_t i = 0; is_per_material(row) && i < list->count; i++) {
            const char *item = list->items[i];
            const char *sign = names_files(row) ? strchr(item, '=') : strrchr(item, '=');
            if (sign)
                batch_list_add(&settings->import.optional_materials, pool,
                               batch_text(pool, "%.*s", (int)(sign - item), item));
        }
    }
}

static void spell_text(FILE *stream, const char *text) {
    if (text) fprintf(stream, " %zu:%s", strlen(text), text);
}

static void spell_row(FILE *stream, const cli_option *row, const void *field) {
    const cli_list *list = field;
    fprintf(stream, "\n%s", row->name);
    if (row->kind == CLI_FLAG) fprintf(stream, " %d", *(const bool *)field);
    else if (row->kind == CLI_NUMBER) fprintf(stream, " %a", (double)*(const float *)field);
    else if (row->kind == CLI_INTEGER || row->kind == CLI_CHOICE)
        fprintf(stream, " %d", *(const int *)field);
    else if (row->kind != CLI_LIST) spell_text(stream, *(const char *const *)field);
    else
        for (size_t i = 0; i < list->count; i++) spell_text(stream, list->items[i]);
}

const char *batch_settings_text(const cli_pack_settings *settings, tess_pool *pool) {
    cli_pack_settings decisive = *settings;
    decisive.verify = decisive.timings = false;
    decisive.threads = 0;
    decisive.import.timeout = 0;
    char *text = NULL;
    size_t size = 0;
    FILE *stream = batch_need(open_memstream(&text, &size));
    const cli_table table = pack_table();
    for (const cli_option *row = table.rows; row < table.rows + table.count; row++)
        spell_row(stream, row, field_of(&decisive, row));
    const char *kept = batch_need(fclose(stream) == 0 ? tess_pool_text(pool, text) : NULL);
    free(text);
    return kept;
}

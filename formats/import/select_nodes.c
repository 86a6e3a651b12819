#include "formats/import/select_nodes.h"

#include "base/vec.h"
#include "formats/base/text.h"

#include <ctype.h>
#include <fnmatch.h>
#include <stdlib.h>

typedef enum verdict { KEPT, COLLIDER, HIDDEN, LOWER_LOD, NOT_CHOSEN, SKIPPED } verdict;

typedef struct lod_name {
    size_t group; /* the levels of one object share it; TESS_NOT_IN_SET for none */
    unsigned long level;
} lod_name;

/* The prefixes are Unreal's, and the suffixes Godot's. */
static bool is_collider(const char *name) {
    static const char *const prefixes[] = {"UCX_", "UBX_", "USP_", "UCP_", "MCDCX_"};
    const char *colon = strrchr(name, ':'); /* after one of Maya's namespaces */
    for (size_t i = 0; i < TESS_COUNT(prefixes); i++)
        if (strncasecmp(colon ? colon + 1 : name, prefixes[i], strlen(prefixes[i])) == 0)
            return true;
    return strstr(name, "-colonly") || strstr(name, "-convcolonly");
}

/* Finds "LOD1" or "lod_1" as a word of the name. The object is named before it, or else after it.
 */
static lod_name parse_lod_name(const char *name, tess_paths *groups, tess_pool *pool) {
    for (const char *at = name; *at; at++) {
        if (strncasecmp(at, "lod", 3) != 0 || (at > name && isalpha((uint8_t)at[-1]))) continue;
        const char *digits = at + 3 + (at[3] == '_');
        if (!isdigit((uint8_t)*digits)) continue;
        const char *object = at > name ? tess_span_text(pool, (tess_span){name, at})
                                       : digits + strspn(digits, "0123456789");
        if (object)
            return (lod_name){tess_paths_add(groups, pool, object), strtoul(digits, NULL, 10)};
    }
    return (lod_name){TESS_NOT_IN_SET, 0};
}

/* A level is a lower one only if the file also holds a higher one of the same object. */
static bool mark_lower_lods(tess_reader *reader) {
    tess_pool *pool = &reader->pool;
    lod_name *names = TESS_NEW(pool, lod_name, reader->node_count);
    unsigned long *highest = TESS_NEW(pool, unsigned long, reader->node_count);
    if (!names || !highest) return tess_fail_memory(&reader->error);
    tess_paths groups = {0};
    for (size_t i = 0; i < reader->node_count; i++) {
        size_t known = groups.count;
        names[i] = parse_lod_name(reader->nodes[i].name, &groups, pool);
        size_t group = names[i].group;
        if (group != TESS_NOT_IN_SET)
            highest[group] =
                group == known ? names[i].level : TESS_MIN(highest[group], names[i].level);
    }
    for (size_t i = 0; i < reader->node_count; i++)
        reader->nodes[i].lower_lod |=
            names[i].group != TESS_NOT_IN_SET && names[i].level > highest[names[i].group];
    return true;
}

static bool name_matches(const char *pattern, const char *name) {
    return strcmp(pattern, name) == 0 || fnmatch(pattern, name, 0) == 0;
}

static bool any_matches(const char *const *patterns, size_t count, const char *name) {
    for (size_t i = 0; i < count; i++)
        if (name_matches(patterns[i], name)) return true;
    return false;
}

static bool check_patterns(tess_reader *reader, const char *const *patterns, size_t count) {
    for (size_t i = 0; i < count; i++) {
        size_t node = 0;
        while (node < reader->node_count && !name_matches(patterns[i], reader->nodes[node].name))
            node++;
        if (node < reader->node_count) continue;
        tess_paths names = {0};
        for (node = 0; node < reader->node_count; node++)
            if (*reader->nodes[node].name)
                tess_paths_add(&names, &reader->pool, reader->nodes[node].name);
        char list[sizeof reader->error.text / 2];
        tess_paths_join(list, sizeof list, &names);
        return tess_fail(&reader->error, TESS_ERROR_INPUT, "has no node '%s'; its nodes are %s",
                         patterns[i], *list ? list : "unnamed");
    }
    return true;
}

/* A node that the user names is read whatever it is; below it, the usual rules hold again. */
static verdict judge(const tess_import_options *options, const tess_scene_node *node,
                     verdict inherited, bool keep_all) {
    if (inherited == SKIPPED ||
        any_matches(options->skipped_nodes, options->skipped_node_count, node->name))
        return SKIPPED;
    if (any_matches(options->nodes, options->node_count, node->name)) return KEPT;
    if (inherited != KEPT || keep_all) return inherited;
    if (is_collider(node->name)) return COLLIDER;
    if (node->lower_lod) return LOWER_LOD;
    return node->hidden ? HIDDEN : KEPT;
}

/* Returns whether any faces are kept. */
static bool judge_all(verdict *verdicts, tess_reader *reader, bool keep_all) {
    const tess_import_options *options = reader->options;
    bool any = false;
    for (size_t i = 0; i < reader->node_count; i++) {
        tess_scene_node *node = &reader->nodes[i];
        verdict top = options->node_count ? NOT_CHOSEN : KEPT;
        verdicts[i] = judge(options, node, i ? verdicts[node->parent] : top, keep_all);
        node->left_out = verdicts[i] != KEPT;
        any |= node->has_faces && !node->left_out;
    }
    return any;
}

static const char *shown_name(const tess_reader *reader, uint32_t node) {
    while (node && !*reader->nodes[node].name) node = reader->nodes[node].parent;
    return *reader->nodes[node].name ? reader->nodes[node].name : "an unnamed node";
}

static void report(tess_reader *reader, const verdict *verdicts) {
    static const char *const kinds[] = {[COLLIDER] = "colliders",
                                        [HIDDEN] = "hidden meshes",
                                        [LOWER_LOD] = "lower levels of detail"};
    for (verdict kind = COLLIDER; kind <= SKIPPED; kind++) {
        tess_paths names = {0};
        for (uint32_t i = 0; i < reader->node_count; i++) {
            if (verdicts[i] != kind || !reader->nodes[i].has_faces) continue;
            tess_paths_add(&names, &reader->pool, shown_name(reader, i));
            tess_paths_add(&reader->scene.left_out_nodes, &reader->pool, shown_name(reader, i));
        }
        if (!names.count || kind > LOWER_LOD) continue;
        char list[256];
        tess_paths_join(list, sizeof list, &names);
        tess_inform(&reader->notes, "%s: left out %s: %s (--all-nodes or --node keeps them)",
                    reader->path, kinds[kind], list);
    }
}

bool tess_select_nodes(tess_reader *reader) {
    const tess_import_options *options = reader->options;
    verdict *verdicts = TESS_NEW(&reader->pool, verdict, reader->node_count);
    if (!verdicts) return tess_fail_memory(&reader->error);
    if (!check_patterns(reader, options->nodes, options->node_count) ||
        !check_patterns(reader, options->skipped_nodes, options->skipped_node_count) ||
        !mark_lower_lods(reader))
        return false;
    if (judge_all(verdicts, reader, options->all_nodes)) {
        report(reader, verdicts);
    } else if (judge_all(verdicts, reader, true)) {
        tess_inform(
            &reader->notes,
            "%s: has only colliders, hidden meshes or lower levels of detail, so those are read",
            reader->path);
    } else if (options->node_count || options->skipped_node_count) {
        return tess_fail(&reader->error, TESS_ERROR_INPUT,
                         "none of the chosen nodes holds a mesh; check --node and --skip-node");
    }
    return true;
}

#include "formats/import/obj_nodes.h"

#include "formats/base/text.h"
#include "formats/import/select_nodes.h"

/* Returns its place, or TESS_NO_NODE for lack of memory. */
static uint32_t add_node(tess_reader *reader, size_t *capacity, tess_span name, uint32_t parent) {
    tess_scene_node node = {.name = tess_span_name(&reader->pool, name), .parent = parent};
    tess_scene_node *nodes = tess_pool_reserve(&reader->pool, reader->nodes, capacity,
                                               reader->node_count + 1, sizeof node);
    if (!nodes || !node.name) return TESS_NO_NODE;
    reader->nodes = nodes;
    nodes[reader->node_count] = node;
    return (uint32_t)reader->node_count++;
}

/* Faces may be in several groups, so each group hangs under the one before it. */
static uint32_t add_chain(tess_reader *reader, size_t *capacity, const char *key) {
    tess_span rest = {key, key + strlen(key)};
    uint32_t node = add_node(reader, capacity, tess_take_line(&rest), 0);
    for (tess_span word; node != TESS_NO_NODE && tess_span_length(word = tess_take_word(&rest));)
        node = add_node(reader, capacity, word, node);
    return node;
}

static void remove_faces(tess_obj *obj, const tess_scene_node *nodes, const uint32_t *leaves) {
    size_t face_count = obj->face_count;
    const tess_obj_corner *corners = obj->corners;
    obj->face_count = obj->corner_count = obj->triangles = 0;
    for (size_t i = 0; i < face_count; i++) {
        tess_obj_face face = obj->faces[i];
        if (!nodes[leaves[face.group]].left_out) {
            memmove(obj->corners + obj->corner_count, corners, face.corner_count * sizeof *corners);
            obj->faces[obj->face_count++] = face;
            obj->corner_count += face.corner_count;
            obj->triangles += face.corner_count - 2;
        }
        corners += face.corner_count;
    }
}

bool tess_select_obj_faces(tess_reader *reader) {
    tess_obj *obj = reader->obj;
    size_t capacity = 0;
    uint32_t *leaves = TESS_ZEROED(&reader->pool, uint32_t, obj->groups.count);
    const char *unnamed = "";
    if (!leaves || add_node(reader, &capacity, (tess_span){unnamed, unnamed}, TESS_NO_NODE))
        return tess_fail_memory(&reader->error);
    for (size_t i = 0; i < obj->face_count; i++) {
        uint32_t *leaf = &leaves[obj->faces[i].group];
        if (*leaf) continue;
        *leaf = add_chain(reader, &capacity, obj->groups.items[obj->faces[i].group]);
        if (*leaf == TESS_NO_NODE) return tess_fail_memory(&reader->error);
        reader->nodes[*leaf].has_faces = true;
    }
    if (!tess_select_nodes(reader)) return false;
    bool any_left_out = false;
    for (size_t i = 0; i < reader->node_count; i++)
        any_left_out |= reader->nodes[i].has_faces && reader->nodes[i].left_out;
    if (any_left_out) remove_faces(obj, reader->nodes, leaves);
    return true;
}

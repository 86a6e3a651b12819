#include "formats/import/fbx_nodes.h"

#include "base/vec.h"
#include "formats/import/fbx_curve.h"

static const double METRES_PER_CENTIMETRE = 0.01;

bool tess_fbx_has_name(const tess_fbx_object *model, const struct aiString *name) {
    size_t own = strlen(model->name), given = strlen(name->data);
    if (own >= sizeof name->data) return true;
    return given >= own && strcmp(name->data + given - own, model->name) == 0 &&
           (given == own || name->data[given - own - 1] == ':');
}

void tess_fbx_number_name(struct aiString *name, size_t node) {
    name->length = (ai_uint32)snprintf(name->data, sizeof name->data, "%zu", node);
}

static void read_units(tess_reader *reader, const tess_fbx_object *settings) {
    double up = tess_fbx_scalar(settings, "upaxis", 1);
    float metres = (float)(tess_fbx_scalar(settings, "unitscalefactor", 1) * METRES_PER_CENTIMETRE);
    reader->scene.source_units =
        (tess_units){isnormal(metres) && metres > 0 ? metres : 0,
                     up >= 0 && up <= 2 ? (tess_axis)(TESS_AXIS_X + (int)up) : TESS_AXIS_UNKNOWN};
    reader->up_is_negative = tess_fbx_scalar(settings, "upaxissign", 1) < 0;
}

static bool is_ever_shown(tess_reader *reader, const tess_fbx *fbx, const tess_fbx_object *model) {
    bool shown = tess_fbx_scalar(model, "visibility", 1) > 0;
    for (const tess_fbx_link *link = model->links; link < model->links + model->link_count;
         link++) {
        if (!tess_span_is(link->property, "visibility") || !link->source->link_count) continue;
        tess_fbx_curve curve = tess_fbx_read_curve(fbx, &reader->pool, link->source->links->source);
        shown |= curve.varies;
        if (curve.varies) tess_drop(reader, "animated visibility");
        tess_pool_release(&reader->pool, curve.keys);
    }
    return shown && tess_fbx_scalar(model, "show", 1) > 0;
}

/* A hidden group hides what it holds. A hidden skeleton does not, nor does any object in Blender.
 */
static bool is_hidden(tess_reader *reader, const tess_fbx *fbx, const tess_fbx_object *model) {
    if (is_ever_shown(reader, fbx, model) || tess_fbx_is(model, "model", "limbnode")) return false;
    return !fbx->from_blender || !tess_fbx_first(model, "model", NULL);
}

static void correct_node(tess_reader *reader, const tess_fbx *fbx, tess_fbx_node *nodes,
                         size_t place) {
    tess_scene_node *node = &reader->nodes[place];
    const tess_fbx_object *model = nodes[place].model, *parent = nodes[node->parent].model;
    node->name = tess_text_to_utf8(&reader->pool, model->name);
    nodes[place].transform = tess_fbx_transform_of(model);
    node->local = tess_fbx_local_matrix(&nodes[place].transform, &nodes[node->parent].transform);
    tess_affine geometric = tess_fbx_geometric_matrix(model), identity = tess_affine_identity();
    if (!tess_affine_equal(&geometric, &identity))
        node->geometric = tess_pool_copy(&reader->pool, &geometric, 1, sizeof geometric);
    /* A level's visibility tells only which one the viewport was showing. */
    if (tess_fbx_is(parent, "model", "lodgroup"))
        node->lower_lod = model != tess_fbx_first(parent, "model", NULL);
    else node->hidden = is_hidden(reader, fbx, model);
    if (tess_fbx_is(model, "model", "camera")) tess_drop(reader, "cameras");
    if (tess_fbx_is(model, "model", "light")) tess_drop(reader, "lights");
}

tess_fbx_node *tess_fbx_correct_nodes(tess_reader *reader, tess_fbx *fbx) {
    tess_fbx_node *nodes = TESS_NEW(&reader->pool, tess_fbx_node, reader->node_count);
    size_t *cursors = TESS_ZEROED(&reader->pool, size_t, reader->node_count);
    if (!nodes || !cursors) {
        tess_fail_memory(&reader->error);
        return NULL;
    }
    read_units(reader, &fbx->settings);
    nodes[0] = (tess_fbx_node){&fbx->scene, tess_fbx_transform_of(&fbx->scene)};
    reader->nodes[0].local = tess_fbx_local_matrix(&nodes[0].transform, NULL);
    reader->nodes[0].name = "";
    for (size_t i = 1; i < reader->node_count; i++) {
        /* Assimp keeps the order of the connections, but skips some kinds of model. */
        tess_scene_node *node = &reader->nodes[i];
        tess_fbx_object *model = NULL;
        do model = tess_fbx_next(nodes[node->parent].model, &cursors[node->parent], "model", NULL);
        while (model && !tess_fbx_has_name(model, &node->source->mName));
        if (!model) {
            tess_error_set(&reader->error, TESS_ERROR_INPUT,
                           "its node '%s' has no model, so it is damaged; export it again",
                           node->name);
            return NULL;
        }
        if (!model->derived) model->derived = node;
        nodes[i].model = model;
        correct_node(reader, fbx, nodes, i);
        tess_fbx_number_name(&node->source->mName, i);
    }
    return !reader->pool.failed || tess_fail_memory(&reader->error) ? nodes : NULL;
}

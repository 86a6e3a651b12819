#include "formats/import/nodes.h"

static bool push_node(tess_pool *pool, tess_scene_node **nodes, size_t *count, size_t *capacity,
                      const tess_scene_node *node) {
    *nodes = tess_pool_reserve(pool, *nodes, capacity, *count + 1, sizeof *node);
    if (*nodes) (*nodes)[(*count)++] = *node;
    return *nodes != NULL;
}

/* Depth first, which is the order of the file. */
bool tess_list_nodes(tess_reader *reader) {
    tess_scene_node *stack = NULL, root = {reader->source->mRootNode, .parent = TESS_NO_NODE};
    size_t depth = 0, stack_capacity = 0, capacity = 0;
    bool room = push_node(&reader->pool, &stack, &depth, &stack_capacity, &root);
    while (room && depth) {
        tess_scene_node node = stack[--depth];
        if (!node.source) continue;
        node.name = tess_pool_text(&reader->pool, node.source->mName.data);
        node.local = tess_affine_of(&node.source->mTransformation);
        node.has_faces = node.source->mNumMeshes > 0;
        tess_scene_node child = {.parent = (uint32_t)reader->node_count};
        room = node.name &&
               push_node(&reader->pool, &reader->nodes, &reader->node_count, &capacity, &node);
        for (unsigned i = node.source->mNumChildren; room && i-- > 0;) {
            child.source = node.source->mChildren[i];
            room = push_node(&reader->pool, &stack, &depth, &stack_capacity, &child);
        }
    }
    return room || tess_fail_memory(&reader->error);
}

bool tess_finish_nodes(tess_reader *reader) {
    const tess_affine identity = tess_affine_identity();
    reader->named_nodes = TESS_NEW(&reader->pool, uint32_t, reader->node_count);
    for (uint32_t i = 0; reader->named_nodes && i < reader->node_count; i++) {
        tess_scene_node *node = &reader->nodes[i];
        const tess_affine *parent = i ? &reader->nodes[node->parent].world : &identity;
        node->world = tess_affine_product(parent, &node->local);
        size_t known = reader->node_names.count;
        if (tess_paths_add(&reader->node_names, &reader->pool, node->source->mName.data) == known)
            reader->named_nodes[known] = i;
    }
    return !reader->pool.failed || tess_fail_memory(&reader->error);
}

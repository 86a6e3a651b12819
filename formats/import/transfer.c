#include "formats/import/transfer.h"

#define TRANSFER(pipe_end, items, count)                                                           \
    ((items) = tess_pipe_array(pipe_end, items, count, sizeof *(items)))

/* The child frees a large array once it is sent, so that a sculpt is not held twice. */
static void *move_array(tess_pipe *pipe_end, tess_pool *owner, void *items, size_t count,
                        size_t size) {
    void *own = tess_pipe_array(pipe_end, items, count, size);
    if (pipe_end->pool) return own;
    tess_pool_release(owner, items);
    return NULL;
}

#define MOVE(pipe_end, owner, items, count)                                                        \
    ((items) = move_array(pipe_end, owner, items, count, sizeof *(items)))

static void transfer_paths(tess_pipe *pipe_end, tess_paths *paths) {
    TRANSFER(pipe_end, paths->items, paths->count);
    *paths = (tess_paths){paths->items, paths->count, .capacity = paths->count};
    for (size_t i = 0; paths->items && i < paths->count; i++)
        paths->items[i] = tess_pipe_text(pipe_end, paths->items[i]);
}

static void transfer_materials(tess_pipe *pipe_end, tess_scene *scene) {
    TRANSFER(pipe_end, scene->materials, scene->material_count);
    for (size_t i = 0; scene->materials && i < scene->material_count; i++) {
        tess_scene_material *material = &scene->materials[i];
        material->name = tess_pipe_text(pipe_end, material->name);
        for (int slot = 0; slot < TESS_SLOT_COUNT; slot++) {
            material->maps[slot].name = tess_pipe_text(pipe_end, material->maps[slot].name);
            material->maps[slot].named_in = tess_pipe_text(pipe_end, material->maps[slot].named_in);
        }
    }
    TRANSFER(pipe_end, scene->embedded, scene->embedded_count);
    for (size_t i = 0; scene->embedded && i < scene->embedded_count; i++)
        TRANSFER(pipe_end, scene->embedded[i].data, scene->embedded[i].size);
}

static void transfer_scene(tess_pipe *pipe_end, tess_pool *owner, tess_scene *scene) {
    tess_pipe_bytes(pipe_end, scene, sizeof *scene);
    MOVE(pipe_end, owner, scene->positions, 3 * scene->vertex_count);
    MOVE(pipe_end, owner, scene->normals, 3 * scene->vertex_count);
    MOVE(pipe_end, owner, scene->uvs, 2 * scene->vertex_count);
    MOVE(pipe_end, owner, scene->colors, 4 * scene->vertex_count);
    MOVE(pipe_end, owner, scene->mask, scene->vertex_count);
    MOVE(pipe_end, owner, scene->influences, scene->vertex_count);
    MOVE(pipe_end, owner, scene->indices, 3 * scene->triangle_count);
    TRANSFER(pipe_end, scene->triangle_materials, scene->triangle_count);
    MOVE(pipe_end, owner, scene->triangle_polygons, scene->triangle_count);
    TRANSFER(pipe_end, scene->creases.items, scene->creases.count);
    TRANSFER(pipe_end, scene->lacks_uvs, scene->triangle_count);
    TRANSFER(pipe_end, scene->clips, scene->clip_count);
    for (size_t i = 0; scene->clips && i < scene->clip_count; i++) {
        tess_clip *clip = &scene->clips[i];
        clip->name = tess_pipe_text(pipe_end, clip->name);
        TRANSFER(pipe_end, clip->matrices, (size_t)clip->frame_count * scene->joint_count * 12);
    }
    transfer_materials(pipe_end, scene);
    transfer_paths(pipe_end, &scene->inputs);
    transfer_paths(pipe_end, &scene->missing);
    transfer_paths(pipe_end, &scene->left_out_nodes);
}

void tess_transfer_result(tess_pipe *pipe_end, tess_reader *reader) {
    tess_notes *notes = &reader->notes;
    tess_pipe_bytes(pipe_end, notes, sizeof *notes);
    TRANSFER(pipe_end, notes->items, notes->count);
    for (size_t i = 0; notes->items && i < notes->count; i++)
        notes->items[i].text = tess_pipe_text(pipe_end, notes->items[i].text);
    tess_pipe_bytes(pipe_end, &reader->error, sizeof reader->error);
    if (reader->error.status == TESS_OK) transfer_scene(pipe_end, &reader->pool, &reader->scene);
}

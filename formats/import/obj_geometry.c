#include "formats/import/obj_geometry.h"

#include "base/vec.h"
#include "formats/import/polygon.h"
#include "formats/import/vertex_colors.h"

#include <string.h>

/* Numbers each corner's vertex, and moves the distinct corners to the front of the list. A corner
 * is compared only with the last one at its position; the cage joins what that leaves. */
static size_t number_vertices(uint32_t *numbers, uint32_t *latest, tess_obj *obj) {
    uint32_t count = 0;
    for (size_t i = 0; i < obj->corner_count; i++) {
        tess_obj_corner corner = obj->corners[i];
        uint32_t *known = &latest[corner.of[TESS_OBJ_POSITION] - 1]; /* a vertex + 1 */
        if (!*known || memcmp(&obj->corners[*known - 1], &corner, sizeof corner) != 0) {
            obj->corners[count++] = corner;
            *known = count;
        }
        numbers[i] = *known - 1;
    }
    return count;
}

/* NULL if the vertex has none, or none that is finite. */
static const float *value_of(const tess_obj *obj, uint32_t vertex, int kind) {
    uint32_t index = obj->counts[kind] ? obj->corners[vertex].of[kind] : 0;
    return index && v3_finite(v3_load(obj->values[kind][index - 1])) ? obj->values[kind][index - 1]
                                                                     : NULL;
}

static void fill_vertices(const tess_scene *scene, const tess_obj *obj) {
    float *const arrays[TESS_OBJ_KINDS] = {scene->positions, scene->uvs, scene->normals};
    for (int kind = 0; kind < TESS_OBJ_KINDS; kind++) {
        size_t width = kind == TESS_OBJ_UV ? 2 : 3;
        for (uint32_t vertex = 0; arrays[kind] && vertex < scene->vertex_count; vertex++) {
            const float *value = value_of(obj, vertex, kind);
            if (value) memcpy(arrays[kind] + width * vertex, value, width * sizeof *value);
        }
    }
    for (size_t vertex = 0; scene->colors && vertex < scene->vertex_count; vertex++) {
        size_t position = obj->corners[vertex].of[TESS_OBJ_POSITION] - 1;
        if (position < obj->color_count)
            memcpy(scene->colors + 4 * vertex, obj->colors[position], sizeof *obj->colors);
    }
}

/* `latest` holds a vertex + 1 for each position that a face uses. */
static void fill_creases(tess_reader *reader, const uint32_t *latest) {
    const tess_obj *obj = reader->obj;
    size_t positions = obj->counts[TESS_OBJ_POSITION], outside = 0;
    for (size_t i = 0; i < obj->creases.count; i++) {
        uint32_t a = obj->creases.items[i].vertices[0], b = obj->creases.items[i].vertices[1];
        if (a >= positions || b >= positions) outside++;
        else if (latest[a] && latest[b])
            tess_add_crease(&reader->scene.creases, &reader->pool, latest[a] - 1, latest[b] - 1,
                            obj->creases.items[i].sharpness);
    }
    if (outside)
        tess_warn(&reader->notes,
                  "%s: left out %zu creases on vertices that do not exist; tags count them from 0",
                  reader->path, outside);
}

static void fill_triangles(const tess_scene *scene, const tess_obj *obj, uint32_t *numbers,
                           tess_geometry_stats *found) {
    size_t triangle = 0;
    bool all_finite =
        !scene->uvs || tess_all_finite(*obj->values[TESS_OBJ_UV], 3 * obj->counts[TESS_OBJ_UV]);
    for (size_t i = 0; i < obj->face_count; i++) {
        const tess_obj_face *face = &obj->faces[i];
        uint32_t *out = scene->indices + 3 * triangle;
        bool numbered = scene->uvs && obj->corners[*numbers].of[TESS_OBJ_UV];
        if (face->corner_count == 3) memcpy(out, numbers, 3 * sizeof *out);
        else tess_split_polygon(out, numbers, face->corner_count, scene->positions);
        numbers += face->corner_count;
        found->polygons += face->corner_count > 3;
        uint32_t first = (uint32_t)triangle;
        for (size_t end = triangle + face->corner_count - 2; triangle < end; triangle++, out += 3) {
            bool lacks = !numbered;
            for (int corner = 0; corner < 3 && !all_finite; corner++)
                lacks |= !value_of(obj, out[corner], TESS_OBJ_UV);
            scene->lacks_uvs[triangle] = lacks;
            scene->triangle_polygons[triangle] = first;
            scene->triangle_materials[triangle] = (uint16_t)face->material;
            found->bad_uvs += numbered && lacks;
        }
    }
}

bool tess_read_obj_geometry(tess_reader *reader) {
    tess_obj *obj = reader->obj;
    tess_scene *scene = &reader->scene;
    uint32_t *numbers = TESS_NEW(&reader->pool, uint32_t, obj->corner_count);
    uint32_t *latest = TESS_ZEROED(&reader->pool, uint32_t, obj->counts[TESS_OBJ_POSITION]);
    if (!numbers || !latest) return tess_fail_memory(&reader->error);
    scene->vertex_count = number_vertices(numbers, latest, obj);
    scene->triangle_count = obj->triangles;
    tess_geometry_stats found = {
        .points_and_lines = obj->points_and_lines,
        .uv_sets = obj->counts[TESS_OBJ_UV] > 0,
        .has_normals = obj->counts[TESS_OBJ_NORMAL] && !reader->options->no_normals,
        .has_colors = obj->color_count && tess_wants_vertex_colors(reader->options),
        .has_uvs = obj->counts[TESS_OBJ_UV] && reader->options->uv_set == 0};
    if (!tess_allocate_geometry(reader, &found)) return false;
    fill_vertices(scene, obj);
    fill_triangles(scene, obj, numbers, &found);
    fill_creases(reader, latest);
    tess_report_geometry(reader, &found);
    return true;
}

#include "formats/import/read_scene.h"

#include "base/vec.h"
#include "formats/base/mapping.h"
#include "formats/base/text.h"
#include "formats/import/assimp_materials.h"
#include "formats/import/box_uvs.h"
#include "formats/import/complete.h"
#include "formats/import/fbx_animation.h"
#include "formats/import/fbx_meshes.h"
#include "formats/import/geometry.h"
#include "formats/import/gltf_materials.h"
#include "formats/import/gltf_rewrite.h"
#include "formats/import/keyframes.h"
#include "formats/import/nodes.h"
#include "formats/import/obj_geometry.h"
#include "formats/import/obj_materials.h"
#include "formats/import/obj_nodes.h"
#include "formats/import/ply.h"
#include "formats/import/ply_faces.h"
#include "formats/import/run_assimp.h"
#include "formats/import/select_nodes.h"
#include "formats/import/skin.h"
#include "formats/import/units.h"
#include "formats/import/vertex_colors.h"

static const tess_units METRES_Y_UP = {1, TESS_AXIS_Y};

/* FBX and GLB are also known by their first bytes, since programs give them other extensions. */
static tess_mesh_format format_of(const char *path, tess_bytes head) {
    static const struct {
        const char *extension;
        tess_mesh_format format;
    } formats[] = {{".obj", TESS_MESH_OBJ},  {".fbx", TESS_MESH_FBX}, {".gltf", TESS_MESH_GLTF},
                   {".glb", TESS_MESH_GLTF}, {".ply", TESS_MESH_PLY}, {".stl", TESS_MESH_STL}};
    if (tess_fbx_is_binary(head) || strncmp((const char *)head.data, "; FBX", 5) == 0)
        return TESS_MESH_FBX;
    if (memcmp(head.data, "glTF\2", 5) == 0) return TESS_MESH_GLTF;
    for (size_t i = 0; i < TESS_COUNT(formats); i++)
        if (tess_has_extension(path, formats[i].extension)) return formats[i].format;
    return TESS_MESH_OTHER;
}

/* Text is decoded, and a file is checked where its format shows a cut. */
static bool read_file(tess_bytes *file, tess_reader *reader) {
    if (!tess_file_read(file, &reader->pool, reader->path, &reader->error)) return false;
    bool binary = reader->format == TESS_MESH_STL && tess_is_binary_stl(*file);
    bool is_checked = reader->format != TESS_MESH_FBX && reader->format != TESS_MESH_GLTF;
    return (binary || tess_text_decode(file, &reader->pool, &reader->error)) &&
           (!is_checked || tess_check_complete(*file, reader->path, &reader->error));
}

/* Text that must be decoded is replaced in its pool, so it cannot be a mapping. */
static bool parse_obj(tess_obj *obj, tess_reader *reader) {
    tess_bytes mapping = tess_file_map(reader->path), text = mapping;
    bool mapped = mapping.data && !tess_text_is_encoded(mapping.data, mapping.size);
    bool done = (mapped || tess_file_read(&text, &reader->pool, reader->path, &reader->error)) &&
                tess_text_clean(&text, &reader->pool, &reader->error) &&
                tess_obj_read(obj, &reader->pool, text, &reader->error);
    tess_file_unmap(mapping);
    if (!mapped) tess_pool_release(&reader->pool, text.data);
    return done;
}

static bool load_obj(tess_reader *reader) {
    tess_obj *obj = reader->obj = TESS_NEW(&reader->pool, tess_obj, 1);
    if (!obj) return tess_fail_memory(&reader->error);
    if (!parse_obj(obj, reader)) return false;
    if (obj->surfaces)
        tess_warn(&reader->notes, "%s: skipped %zu free-form surfaces; export them as polygons",
                  reader->path, obj->surfaces);
    if (obj->has_dangling_uvs)
        tess_warn(&reader->notes, "%s: its faces number their UVs, but it has no 'vt' lines",
                  reader->path);
    if (obj->may_be_cut_short)
        tess_warn(&reader->notes,
                  "%s: may be cut short: its last line has no end, and some vertices have no face",
                  reader->path);
    if (obj->has_other_tags) tess_drop(reader, "subdivision tags other than creases and corners");
    return tess_check_triangle_count(obj->triangles, obj->points_and_lines, &reader->error);
}

/* Instances make a small file large, and from here on the stated limits hold. */
static bool read_faces(tess_reader *reader) {
    tess_child_limits_lift_memory(&reader->limits);
    if (reader->obj) return tess_read_obj_geometry(reader);
    return tess_finish_nodes(reader) && tess_select_nodes(reader) && tess_read_geometry(reader);
}

static bool read_faces_and_keyframes(tess_reader *reader) {
    tess_animation animation;
    if (!read_faces(reader)) return false;
    if (reader->obj || !tess_wants_skin(reader->options)) return true;
    return tess_read_keyframes(&animation, reader) && tess_read_skin(reader, &animation);
}

static bool read_obj(tess_reader *reader) {
    return load_obj(reader) && tess_select_obj_faces(reader) && tess_read_obj_materials(reader) &&
           read_faces(reader);
}

static bool read_fbx(tess_reader *reader) {
    tess_memory_file file = {.name = "mesh.fbx"};
    tess_fbx fbx;
    if (!read_file(&file.content, reader) ||
        !tess_fbx_open(&fbx, &reader->pool, file.content, &reader->error) ||
        !tess_run_assimp(reader, file, NULL) || !tess_list_nodes(reader))
        return false;
    const tess_fbx_node *nodes = tess_fbx_correct_nodes(reader, &fbx);
    if (!nodes || !tess_fbx_correct_meshes(reader, &fbx, nodes) || !read_faces(reader))
        return false;
    tess_animation animation;
    return !tess_wants_skin(reader->options) ||
           (tess_fbx_read_animation(&animation, reader, &fbx, nodes) &&
            tess_read_skin(reader, &animation));
}

/* `content` may have no data, and is used up. */
static bool read_with_assimp(tess_reader *reader, tess_bytes content) {
    tess_memory_file file = {tess_base_name(reader->path), content};
    if (!tess_run_assimp(reader, file, NULL) || !tess_list_nodes(reader) ||
        !tess_read_assimp_materials(reader))
        return false;
    const struct aiScene *source = reader->source;
    if (reader->format == TESS_MESH_PLY && source->mNumMeshes == 1 &&
        !tess_ply_correct_faces(reader, source->mMeshes[0], content))
        return false;
    tess_pool_release(&reader->pool, content.data);
    if (source->mNumCameras) tess_drop(reader, "cameras");
    if (source->mNumLights) tess_drop(reader, "lights");
    /* Assimp converts Collada by the file's own unit and axis. */
    if (tess_has_extension(reader->path, ".dae") || tess_has_extension(reader->path, ".zae"))
        reader->scene.source_units = METRES_Y_UP;
    return read_faces_and_keyframes(reader);
}

static bool read_gltf(tess_reader *reader) {
    tess_bytes content;
    tess_gltf gltf;
    tess_memory_file text = {.name = "plain.gltf"}, buffer = {.name = TESS_GLTF_BUFFER_NAME};
    reader->scene.source_units = METRES_Y_UP;
    if (!read_file(&content, reader) || !tess_gltf_open(&gltf, reader, content)) return false;
    if (!gltf.json) return read_with_assimp(reader, content);
    if (!tess_gltf_rewrite(&text.content, &buffer.content, &gltf) ||
        !tess_run_assimp(reader, text, &buffer))
        return false;
    tess_pool_release(&reader->pool, buffer.content.data);
    return tess_list_nodes(reader) && tess_gltf_correct_nodes(&gltf) &&
           tess_gltf_read_materials(&gltf) && read_faces_and_keyframes(reader);
}

static bool read_any(tess_reader *reader) {
    uint8_t start[32] = {0};
    tess_bytes head = {start, 0}, content = {0};
    FILE *stream = fopen(reader->path, "rbe");
    if (stream) head.size = fread(start, 1, sizeof start - 1, stream);
    if (stream) fclose(stream);
    reader->format = format_of(reader->path, head);
    if (reader->format == TESS_MESH_OBJ) return read_obj(reader);
    if (reader->format == TESS_MESH_FBX) return read_fbx(reader);
    if (reader->format == TESS_MESH_GLTF) return read_gltf(reader);
    bool is_prepared =
        tess_can_check_complete(reader->path) || tess_text_has_mark(head.data, head.size);
    if (is_prepared && !read_file(&content, reader)) return false;
    if (reader->format == TESS_MESH_PLY && !tess_ply_prepare(&content, &reader->pool))
        return tess_fail_memory(&reader->error);
    return read_with_assimp(reader, content);
}

static bool supply_uvs(tess_reader *reader) {
    tess_scene *scene = &reader->scene;
    size_t lacking = 0;
    for (size_t i = 0; i < scene->triangle_count; i++) lacking += scene->lacks_uvs[i];
    if (!lacking || !reader->options->box_uvs) return true;
    tess_inform(&reader->notes, "%s: projected UVs from a box onto %zu triangles without any",
                reader->path, lacking);
    return tess_scene_project_uvs(scene, &reader->pool, &reader->error);
}

static void report_dropped(tess_reader *reader) {
    char list[1024];
    tess_paths_join(list, sizeof list, &reader->dropped);
    if (*list && !reader->options->geometry_only)
        tess_inform(&reader->notes, "%s: dropped what an asset cannot hold: %s", reader->path,
                    list);
}

bool tess_read_scene(tess_reader *reader) {
    reader->limits = tess_child_limits_begin(reader->options->timeout);
    tess_add_input(reader, reader->path);
    if (!read_any(reader) || !tess_convert_units(reader) || !supply_uvs(reader) ||
        !tess_finish_vertex_colors(reader))
        return false;
    report_dropped(reader);
    return !reader->pool.failed || tess_fail_memory(&reader->error);
}

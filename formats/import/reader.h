/* What the stages that turn a file into a tess_scene share. They run in the child process.
 * Their errors do not name the mesh, and what they allocate is never freed. */
#ifndef TESS_FORMATS_READER_H
#define TESS_FORMATS_READER_H

#include "formats/import/affine.h"
#include "formats/import/child.h"
#include "formats/import/obj.h"

#include <assimp/scene.h>

#define TESS_NO_NODE UINT32_MAX

/* The formats that get special treatment. */
typedef enum tess_mesh_format {
    TESS_MESH_OTHER,
    TESS_MESH_OBJ,
    TESS_MESH_FBX,
    TESS_MESH_GLTF,
    TESS_MESH_PLY,
    TESS_MESH_STL
} tess_mesh_format;

typedef struct tess_scene_node {
    struct aiNode *source; /* NULL for an OBJ's objects and groups */
    const char *name;      /* the file's; Assimp's may have been made unique */
    uint32_t parent;       /* comes earlier in the list; TESS_NO_NODE for the root */
    tess_affine local, world;
    const tess_affine *geometric; /* moves its meshes but not its children; or NULL */
    const uint32_t *materials;    /* per mesh, in place of the meshes' own; or NULL */
    bool has_faces, hidden, lower_lod;
    bool left_out; /* its meshes are not read */
} tess_scene_node;

/* The triangles of one of Assimp's meshes, on the vertices that they use. */
typedef struct tess_mesh_part {
    const struct aiMesh *source;
    const tess_crease_list *creases; /* between the vertices of `source`, or NULL */
    size_t vertex_count, triangle_count;
    uint32_t *vertices; /* their numbers in `source`, rising */
    uint32_t *indices;  /* into `vertices` */
    uint32_t *polygons; /* per triangle: the first triangle of its polygon */
} tess_mesh_part;

/* A part as one node places it. Instances follow one another in the scene's arrays. */
typedef struct tess_mesh_instance {
    const tess_mesh_part *part;
    uint32_t node, material;
    size_t first_vertex, first_triangle;
    tess_affine world; /* its node's, unless its bones know better */
} tess_mesh_instance;

typedef struct tess_reader {
    const char *path;
    const tess_import_options *options;
    tess_pool pool;
    tess_notes notes;
    tess_error error;
    tess_scene scene;

    tess_child_limits limits;
    tess_mesh_format format;
    tess_crease_list *mesh_creases; /* per mesh of Assimp, between its vertices; or NULL */
    tess_paths dropped;             /* kinds of things that the file holds and an asset cannot */
    bool up_is_negative;            /* up lies against the axis in `source_units` */
    bool skin_is_quantized;         /* only its bones give a skinned mesh its size */
    tess_obj *obj;                  /* also the faces of some PLY files; else NULL */
    const struct aiScene *source;   /* NULL for an OBJ */
    tess_scene_node *nodes;
    tess_paths node_names; /* Assimp's, each once */
    uint32_t *named_nodes; /* the first node for each of those */
    tess_mesh_instance *instances;
    size_t node_count, instance_count;
} tess_reader;

/* What the meshes turned out to hold. */
typedef struct tess_geometry_stats {
    size_t points_and_lines, polygons, bad_uvs;
    uint32_t uv_sets; /* the most of any mesh */
    bool has_normals, has_uvs, has_colors;
} tess_geometry_stats;

/* Gives the scene its arrays, once its counts are set. */
bool tess_allocate_geometry(tess_reader *reader, const tess_geometry_stats *found);
void tess_report_geometry(tess_reader *reader, const tess_geometry_stats *found);

/* Gives the scene that many materials, of which nothing is known yet, and embedded images. */
bool tess_allocate_materials(tess_reader *reader, size_t count, size_t embedded_count);

void tess_warn_of_turned_map(tess_reader *reader, const tess_map_reference *map);

static inline bool tess_wants_skin(const tess_import_options *options) {
    return !options->geometry_only && !options->no_skin;
}

/* Adds a phrase to the one note on what was dropped. */
void tess_drop(tess_reader *reader, const char *format, ...) TESS_PRINTF(2, 3);

/* `problem` is a clause. */
#define tess_fail_damaged(reader, problem)                                                         \
    tess_fail(&(reader)->error, TESS_ERROR_INPUT, "%s, so it is damaged; export it again", problem)

/* Lists `path` as an input, and raises the limits by its size. */
void tess_add_input(tess_reader *reader, const char *path);

/* The path of a file that the mesh needs, which is then listed as an input; or NULL. */
const char *tess_find_sidecar(tess_reader *reader, const char *name);

/* Fails if there are no triangles or too many. */
bool tess_check_triangle_count(size_t triangles, size_t points_and_lines, tess_error *error);

/* The first node to which Assimp gives that name, or TESS_NO_NODE. */
uint32_t tess_find_node(const tess_reader *reader, const struct aiString *name);

/* From a mesh's own space to that of one of its bones. */
tess_affine tess_bone_offset(const tess_reader *reader, const tess_mesh_instance *instance,
                             const struct aiBone *bone);

#endif

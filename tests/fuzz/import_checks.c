/* The checks for cut files, PLY's faces, the splitting of polygons, and the reading of texture
 * paths. */
#include "base/vec.h"
#include "formats/base/text.h"
#include "formats/import/complete.h"
#include "formats/import/ply.h"
#include "formats/import/ply_faces.h"
#include "formats/import/polygon.h"
#include "formats/import/search.h"
#include "formats/import/udim.h"
#include "tests/fuzz/harness/fuzz.h"

enum { MOST_CORNERS = 24, LONGEST_PATH = 48 };

void fuzz_seeds(void) {
    fuzz_add_seed_text("ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nelement face 1\n"
                       "property list uchar int vertex_indices\nend_header\n0\n3 0 0 0\n");
    fuzz_add_seed_text(
        "ply\r\nformat binary_big_endian 1.0\r\nelement face 1\r\n"
        "property list uint8 short i\r\nproperty double d\r\nend_header\r\n\001ab12345678");
    fuzz_add_seed_text(
        "ply\nformat ascii 1.0\ncomment TextureFile a\nelement a 0\nelement face 1\nproperty list "
        "uchar int vertex_index\n"
        "property list uchar float texcoord\nproperty int texnumber\nelement tristrips 1\nproperty "
        "list int int vertex_indices\nend_header\n3 0 1 2 6 0 0 1 0 1 1 0\n4 0 1 2 3\n");
    fuzz_add_seed_text("solid\nfacet\nvertex 0 0 0\nendsolid\n// c\nend\nEOF\n");
    fuzz_add_seed_text("OFF\n# c\n1 1 0\n0 0 0\n3 0 0 0\n");
    fuzz_add_seed_text("\"file://C:\\\\a/./H\xf6he%20<UDIM>.png\"");
    fuzz_add_seed((uint8_t[84 + 50]){[80] = 1}, 84 + 50);
}

/* However it is shaped, each corner stays in some triangle. */
static void split_polygon(const uint8_t *data, size_t size) {
    size_t count = TESS_MIN(size / 3, MOST_CORNERS);
    if (count < 3) return;
    float positions[3 * MOST_CORNERS];
    uint32_t corners[MOST_CORNERS], triangles[3 * MOST_CORNERS], seen = 0;
    for (size_t i = 0; i < 3 * count; i++)
        positions[i] = data[i] == UINT8_MAX ? NAN : (float)data[i];
    for (uint32_t i = 0; i < count; i++) corners[i] = i;
    tess_split_polygon(triangles, corners, count, positions);
    for (size_t i = 0; i < 3 * (count - 2); i++) seen |= 1U << triangles[i];
    fuzz_require(seen == (1U << count) - 1);
}

/* The prefix and the lack of ".." keep the search within the private folder. */
static void search_for(tess_pool *pool, const char *text) {
    static char mesh[4096];
    if (!*mesh) snprintf(mesh, sizeof mesh, "%s", fuzz_write_file("h\xc3\xb6he 1001.png", "", 0));
    const char *name = tess_udim_path(pool, text, TESS_UDIM_FIRST);
    fuzz_require(!tess_is_udim_pattern(name));
    if (strstr(name, "..") || strcasestr(name, "%2e")) return;
    tess_paths missing = {0};
    tess_search search = {pool, mesh, NULL, &missing};
    const char *found = tess_search_file(&search, TESS_FILE_SIDECAR,
                                         tess_pool_format(pool, "a%s", name), mesh, NULL);
    fuzz_require(found ? strstr(found, " 1001.png") != NULL : missing.count > 0);
}

/* The mesh stands for what Assimp would have made of the vertices. */
static void read_ply_faces(const char *text, size_t size) {
    struct aiVector3D positions[4] = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}};
    struct aiMesh mesh = {.mNumVertices = TESS_COUNT(positions), .mVertices = positions};
    tess_reader reader = {.path = "a.ply"};
    tess_bytes file = {tess_pool_copy(&reader.pool, text, size + 1, 1), size};
    fuzz_require(tess_allocate_materials(&reader, 1, 0) && tess_ply_prepare(&file, &reader.pool));
    const tess_obj *obj = tess_ply_correct_faces(&reader, &mesh, file) ? reader.obj : NULL;
    for (size_t i = 0; obj && i < obj->corner_count; i++)
        for (int kind = 0; kind < TESS_OBJ_KINDS; kind++)
            fuzz_require(!obj->counts[kind] || obj->corners[i].of[kind] <= obj->counts[kind]);
    for (size_t i = 0; obj && i < obj->face_count; i++)
        fuzz_require(obj->faces[i].material < reader.scene.material_count);
    tess_pool_free(&reader.pool);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const names[] = {"a.ply", "a.stl", "a.off", "a.dxf", "a.smd"};
    tess_pool pool = {0};
    char *text = tess_span_text(&pool, (tess_span){(const char *)data, (const char *)data + size});
    for (size_t i = 0; i < TESS_COUNT(names); i++) {
        tess_error error = {0};
        bool complete = tess_check_complete((tess_bytes){(uint8_t *)text, size}, names[i], &error);
        fuzz_require(complete == (error.status == TESS_OK));
    }
    read_ply_faces(text, size);
    split_polygon(data, size);
    if (size <= LONGEST_PATH) search_for(&pool, text);
    tess_pool_free(&pool);
    return 0;
}

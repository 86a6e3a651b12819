/* The text cleaner, and the OBJ and MTL readers on what it gives. */
#include "base/vec.h"
#include "formats/base/text.h"
#include "formats/import/mtl.h"
#include "formats/import/obj_geometry.h"
#include "formats/import/obj_nodes.h"
#include "tests/fuzz/harness/fuzz.h"

void fuzz_seeds(void) {
    fuzz_add_seed_text(
        "mtllib a b.mtl\nv 0 0 0\nv 1e2 .5 -1,5 1\nv 0 1 0 1 1 1\nvt 0 0\nvt nan\n"
        "vn 0 0 1\nusemtl m\xfc\nf 1/1/1 2/2/1 \\\r\n -1/-1/-1 # c\nl 1 2\nsurf\nf 1//1 2//1 3//1");
    fuzz_add_seed_text("\xef\xbb\xbfv 0 0 0\r\tv 1 x 0\rv 1.#INF 0 0\rf 1/1 2/2 3/3 1/1\r");
    fuzz_add_seed_text(
        "newmtl m\nKd 1 0.5 0\ndisp -mm -1 2 -s 2 2 1 -o 0.5 -clamp on -imfchan r a b.png\n"
        "map_Bump c.png -bm 2 # c\nnorm -blendu off .\nmap_Kd \"d.png\"\n");
    fuzz_add_seed_text("v 0 0 0\nv 1 0 0\nv 0 1 0\n#MRGB ff102030ff405060\no a_LOD0\ng b c\nf 1 2 "
                       "3\no a_LOD1\nf 3 2 1\nt crease 2/1/0 0 1 2\nt corner 1/1/0 2 9\n");
    fuzz_add_seed_text(
        "# Blender\nnewmtl m\nNs 9\nd 0.5\nKe 1\nillum 3\nmap_Ns a\nmap_refl b\nmap_Ks c\n");
    static const char wide[] = "\xff\xfev\0 \0001\0 \0002\0 \0003\0\n\0";
    fuzz_add_seed(wide, sizeof wide - 1);
}

/* What is accepted becomes triangles on finite vertices. */
static void read_obj(tess_bytes text) {
    tess_obj obj;
    tess_reader reader = {.path = "a.obj", .options = &(tess_import_options){0}, .obj = &obj};
    const tess_scene *scene = &reader.scene;
    if (tess_obj_read(&obj, &reader.pool, text, &reader.error)) {
        fuzz_require(tess_select_obj_faces(&reader) && tess_read_obj_geometry(&reader));
        for (size_t i = 0; i < 2 * scene->creases.count; i++)
            fuzz_require(scene->creases.items[i / 2].vertices[i % 2] < scene->vertex_count);
        for (size_t i = 0; i < 3 * scene->triangle_count; i++)
            fuzz_require(scene->indices[i] < scene->vertex_count);
        for (uint32_t v = 0; v < scene->vertex_count; v++)
            fuzz_require(v3_finite(
                v3_load(obj.values[TESS_OBJ_POSITION][obj.corners[v].of[TESS_OBJ_POSITION] - 1])));
    } else {
        fuzz_require(reader.error.status != TESS_OK);
    }
    tess_notes_free(&reader.notes);
    tess_pool_free(&reader.pool);
}

static void read_mtl(tess_pool *pool, tess_bytes text) {
    tess_scene_material material = tess_scene_material_named("m");
    tess_paths names = {0}, dropped = {0};
    tess_paths_add(&names, pool, "m");
    bool defined = false;
    if (!tess_mtl_read(&(tess_mtl_target){&names, &material, &defined, &dropped}, pool, text,
                       "a.mtl", NULL))
        return;
    for (const tess_map_reference *map = material.maps; map < material.maps + TESS_SLOT_COUNT;
         map++) {
        fuzz_require(!map->name || (defined && *map->name));
        fuzz_require(isfinite(map->base) && isfinite(map->gain));
        for (int i = 0; i < 6; i++) fuzz_require(isfinite(map->sampler.transform[i]));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    tess_pool pool = {0};
    tess_span input = {(const char *)data, (const char *)data + size};
    tess_bytes text = {(uint8_t *)tess_span_text(&pool, input), size};
    if (tess_text_clean(&text, &pool, NULL)) {
        fuzz_require(strcspn((char *)text.data, "\r\t") == text.size);
        read_obj(text);
        read_mtl(&pool, text);
    }
    tess_pool_free(&pool);
    return 0;
}

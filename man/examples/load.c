/* Loads a blob and lists its draws. It needs no OpenGL.
 *
 *     cc load.c $(pkg-config --cflags --libs tesskit) -o load && ./load urn.tess
 */
#include <stdio.h>
#include <tesskit/blob.h>

int main(int argc, char **argv) {
    tess_error error = {.text = "usage: load BLOB"};
    tess_asset *asset = argc == 2 ? tess_blob_load(argv[1], &error) : NULL;
    if (!asset) {
        fprintf(stderr, "%s\n", error.text);
        return 1;
    }
    printf("%u vertices, %u patches of %zu indices\n", asset->vertex_count, asset->patch_count,
           tess_patch_size(asset->layout));
    for (uint32_t i = 0; i < asset->material_count; i++) {
        const tess_material *material = &asset->materials[i];
        printf("%s: %u patches from %u, %s\n", material->name, material->patch_count,
               material->first_patch, material->height.map == TESS_NO_MAP ? "smooth" : "displaced");
    }
    tess_asset_free(asset);
    return 0;
}

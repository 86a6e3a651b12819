/* FBX records and objects, and the nodes, meshes, materials and clips that are read from them. */
#include "base/vec.h"
#include "formats/import/fbx_animation.h"
#include "formats/import/fbx_meshes.h"
#include "formats/import/nodes.h"
#include "tests/fuzz/harness/fuzz.h"

void fuzz_seeds(void) {
    fuzz_add_seed_text(
        "; FBX\nGlobalSettings: { Properties70: { P: \"UpAxis\",\"\",\"\",\"\",2 } }\nObjects: {\n"
        "Model: 1, \"Model::a\", \"Mesh\" { Properties70: { P: "
        "\"PreRotation\",\"\",\"\",\"\",0,9,0\n"
        "P: \"InheritType\",\"\",\"\",\"\",2 } }\nGeometry: 2, \"\", \"Mesh\" {\n"
        "PolygonVertexIndex: *6 { a: 0,1,-3,0,2,-4 } Edges: *2 { a: 0,5 }\n"
        "LayerElementMaterial: 0 { MappingInformationType: \"ByPolygon\" Materials: *2 { a: 0,1 } "
        "}\n"
        "LayerElementEdgeCrease: 0 { EdgeCrease: *2 { a: 1,0.5 } }\n"
        "LayerElementVertexCrease: 0 { VertexCrease: *2 { a: 1,0.5 } } }\n"
        "Material: 3, \"m\", \"\" { Properties70: { P: \"a|roughness\",\"\",\"\",\"\",1 } }\n"
        "Texture: 4, \"\", \"\" { FileName: \"a.png\" } Video: 5, \"\", \"\" { Content: , \"QUJD\" "
        "}\n"
        "AnimationStack: 6, \"\", \"\" { } AnimationLayer: 7, \"\", \"\" { } AnimationCurveNode: 8 "
        "{ }\n"
        "AnimationCurve: 9 { KeyTime: *3 { a: 0,9000000,20000000 } KeyValueFloat: *3 { a: 0,1,3 }\n"
        "KeyAttrFlags: *1 { a: 50356488 } KeyAttrDataFloat: *4 { a: 0,0,218434821,0 }\n"
        "KeyAttrRefCount: *1 { a: 3 } } }\nConnections: { C: \"OO\",1,0 C: \"OO\",2,1 C: "
        "\"OO\",3,1\n"
        "C: \"OP\",4,3,\"Bump\" C: \"OO\",5,4 C: \"OO\",7,6 C: \"OO\",8,7\n"
        "C: \"OP\",8,1,\"Lcl Rotation\" C: \"OP\",9,8,\"d|X\" }\n");
    static const char binary[] =
        "Kaydara FBX Binary  \0\x1a\0\xe8\x1c\0\0"
        "\x6d\0\0\0\0\0\0\0\0\0\0\0\7Objects"
        "\x6d\0\0\0\2\0\0\0\x0b\0\0\0\1aI\1\0\0\0S\1\0\0\0b"
        "\x6d\0\0\0\1\0\0\0\x11\0\0\0\7KeyTimei\1\0\0\0\0\0\0\0\4\0\0\0\2\0\0\0";
    fuzz_add_seed(binary, sizeof binary - 1);
}

static void play_clips(tess_reader *reader, const tess_fbx *fbx, const tess_fbx_node *nodes) {
    tess_animation animation;
    const bool needed[2] = {true, true};
    tess_affine locals[2];
    fuzz_require(tess_fbx_read_animation(&animation, reader, fbx, nodes));
    for (uint32_t i = 0; i < animation.clip_count; i++) {
        fuzz_require(animation.select(animation.context, i, needed));
        animation.pose(animation.context, animation.clips[i].seconds / 3, needed, locals);
    }
}

/* The scene stands for what Assimp would have made: one node, "a", with two meshes. */
static void read_model(tess_reader *reader, tess_fbx *fbx) {
    struct aiMesh mesh = {0};
    struct aiNode model = {.mName = {1, "a"}, .mNumMeshes = 2, .mMeshes = (unsigned[]){0, 1}};
    struct aiNode root = {.mNumChildren = 1, .mChildren = (struct aiNode *[]){&model}};
    reader->source = &(struct aiScene){
        .mRootNode = &root, .mNumMeshes = 2, .mMeshes = (struct aiMesh *[]){&mesh, &mesh}};
    fuzz_require(tess_list_nodes(reader));
    const tess_fbx_node *nodes = tess_fbx_correct_nodes(reader, fbx);
    if (nodes) {
        fuzz_require(tess_fbx_correct_meshes(reader, fbx, nodes));
        for (int i = 0; i < 2; i++)
            fuzz_require(reader->nodes[1].materials[i] < reader->scene.material_count);
        play_clips(reader, fbx, nodes);
    }
    reader->source = NULL;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    tess_reader reader = {.path = "a.fbx", .options = &(tess_import_options){0}};
    tess_span input = {(const char *)data, (const char *)data + size};
    tess_bytes file = {(uint8_t *)tess_span_text(&reader.pool, input), size};
    tess_fbx fbx;
    if (tess_fbx_open(&fbx, &reader.pool, file, &reader.error)) {
        for (size_t i = 0; i < fbx.object_count; i++)
            tess_fbx_array_in(&reader.pool, fbx.objects[i].record, "keytime");
        read_model(&reader, &fbx);
    } else {
        fuzz_require(reader.error.status != TESS_OK);
    }
    tess_notes_free(&reader.notes);
    tess_pool_free(&reader.pool);
    return 0;
}

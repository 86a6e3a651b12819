/* All that reads a glTF file before Assimp does, and its materials. */
#include "base/vec.h"
#include "formats/base/text.h"
#include "formats/import/gltf_materials.h"
#include "formats/import/gltf_rewrite.h"
#include "tests/fuzz/harness/fuzz.h"

/* An accessor without a view may be as long as it claims, which would only test the allocator. */
static const float MOST_ELEMENTS = 1000;

#define SEED                                                                                       \
    "{'asset':{'version':'2.0'},'extensionsUsed':['KHR_mesh_quantization','A'],"                   \
    "'buffers':[{%s'byteLength':96}],'bufferViews':[{'buffer':0,'byteLength':96,'byteStride':12}," \
    "{'extensions':{'EXT_meshopt_compression':{'buffer':0,'byteLength':60,'byteStride':4,'count':" \
    "3,"                                                                                           \
    "'mode':'ATTRIBUTES','filter':'OCTAHEDRAL'}}}],"                                               \
    "'accessors':[{'bufferView':0,'componentType':5122,'normalized':true,'count':6,'type':'VEC3'}" \
    ","                                                                                            \
    "{'componentType':5126,'count':2,'type':'SCALAR','sparse':{'count':1,'values':{'bufferView':"  \
    "0},"                                                                                          \
    "'indices':{'bufferView':0,'componentType':5121}}},"                                           \
    "{'bufferView':0,'componentType':5121,'count':6,'type':'VEC4'}],"                              \
    "'meshes':[{'weights':[1],'primitives':[{'attributes':{'POSITION':0,'COLOR_0':0,'JOINTS_0':2," \
    "'WEIGHTS_0':2},'indices':1,'material':0,'targets':[{'POSITION':0}]}]}],"                      \
    "'nodes':[{'mesh':0,'skin':0,'children':[1]},{'mesh':0,'extensions':{'EXT_mesh_gpu_"           \
    "instancing':"                                                                                 \
    "{'attributes':{'SCALE':0}}}}],'skins':[{'joints':[1]}],"                                      \
    "'animations':[{'samplers':[{'input':1,'output':0,'interpolation':'CUBICSPLINE'},{'input':1,"  \
    "'output':2,'interpolation':'STEP'}],'channels':[{'sampler':0,'target':{'node':1,'path':'"     \
    "scale'}},"                                                                                    \
    "{'sampler':1,'target':{'node':1,'path':'rotation'}}]}],"                                      \
    "'images':[{'bufferView':%d}],'textures':[{'source':0}],'materials':[{'normalTexture':{'"      \
    "index':0,"                                                                                    \
    "'extensions':{'KHR_texture_transform':{'scale':[2,2]}}}}]}"

static size_t write_seed(char *text, size_t size, const char *uri, int image_view) {
    snprintf(text, size, SEED, uri, image_view);
    for (char *quote = text; (quote = strchr(quote, '\''));) *quote = '"';
    return strlen(text);
}

void fuzz_seeds(void) {
    enum { HEADER = 20, TEXT = 2048, BINARY = 96 };
    char uri[256] = "'uri':'data:;base64,", glb[HEADER + TEXT + 8 + BINARY] = "glTF\2";
    memcpy((char *)memset(uri + strlen(uri), 'A', 128) + 128, "',", 3);
    char text[TEXT];
    fuzz_add_seed(text, write_seed(text, sizeof text, uri, 0));
    memset(glb + HEADER, ' ', TEXT);
    memcpy(glb + HEADER, text, write_seed(text, sizeof text, "", 1));
    memcpy(glb + 8, (uint32_t[]){sizeof glb, TEXT, 0x4e4f534a}, 12);
    memcpy(glb + HEADER + TEXT, (uint32_t[]){BINARY, 0x4e4942, 0xa0}, 12);
    fuzz_add_seed(glb, sizeof glb);
}

/* Files beside it are not the fuzzer's to read. */
static bool is_contained(const tess_gltf *gltf) {
    for (size_t i = 0; i < gltf->counts[TESS_GLTF_BUFFERS]; i++) {
        const char *uri = tess_gltf_text(gltf->items[TESS_GLTF_BUFFERS][i], "uri");
        if (*uri && (strncmp(uri, "data:", 5) != 0 || !strchr(uri, ','))) return false;
    }
    for (size_t i = 0; i < gltf->counts[TESS_GLTF_ACCESSORS]; i++)
        if (tess_gltf_number(gltf->items[TESS_GLTF_ACCESSORS][i], "count", 0) > MOST_ELEMENTS)
            return false;
    return true;
}

static void read_materials(tess_gltf *gltf) {
    fuzz_require(tess_allocate_materials(gltf->reader, 1, gltf->counts[TESS_GLTF_IMAGES]));
    for (size_t i = 0; i < gltf->counts[TESS_GLTF_MATERIALS]; i++) {
        tess_scene_material material = tess_scene_material_named("m");
        if (!tess_gltf_read_material(&material, gltf, gltf->items[TESS_GLTF_MATERIALS][i]))
            continue;
        for (int slot = 0; slot < TESS_SLOT_COUNT; slot++) {
            fuzz_require(material.maps[slot].embedded <= gltf->counts[TESS_GLTF_IMAGES]);
            fuzz_require(tess_all_finite(material.maps[slot].sampler.transform, 6));
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    tess_reader reader = {.path = "a.gltf", .options = &(tess_import_options){0}};
    tess_span input = {(const char *)data, (const char *)data + size};
    tess_gltf gltf;
    if (tess_gltf_open(&gltf, &reader,
                       (tess_bytes){(uint8_t *)tess_span_text(&reader.pool, input), size}) &&
        gltf.json && is_contained(&gltf)) {
        tess_bytes text, buffer;
        fuzz_require(tess_gltf_rewrite(&text, &buffer, &gltf) == (reader.error.status == TESS_OK));
        read_materials(&gltf);
    }
    tess_gltf_close(&gltf);
    tess_notes_free(&reader.notes);
    tess_pool_free(&reader.pool);
    return 0;
}

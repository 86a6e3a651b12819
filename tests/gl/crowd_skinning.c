/* Posed characters have no cracks, and lie where a CPU in double precision puts them. */
#include "base/asset.h"
#include "tests/support/gl/crowds.h"

/* The errors that tesskit-crowds(7) states. */
#define POSITION_ERROR 3e-5 /* of the radius of the instance's ball */
#define UNIT_DEGREES 0.25
#define TANGENT_DEGREES 1.5
#define UV_ERROR 8e-6 /* of the asset's range */

enum { TOADSTOOL, WUSON, SKELETON, TANGLE, ASSETS };
static const char *const names[ASSETS] = {"toadstool", "Testwuson.X", "animation_with_skeleton.fbx",
                                          "tangle"};
static tess_asset *assets[ASSETS];

/* Every defect a mesh can have, four random joints a vertex, and joints that shear and stretch. */
static tess_asset *cook_tangle(void) {
    enum { JOINTS = 300, FRAMES = 4 };
    static float matrices[FRAMES * JOINTS * 12];
    uint64_t seed = 3;
    for (size_t i = 0; i < TESS_COUNT(matrices); i++)
        matrices[i] = (i % 12 % 5 == 0 ? 1.0f : 0) + random_between(&seed, -0.25f, 0.25f);
    tess_source source = random_mesh(11, DEFECT_ALL, NULL);
    tess_influence *influences = TESS_ZEROED(test_pool(), tess_influence, source.vertex_count);
    for (tess_influence *at = influences; at < influences + source.vertex_count; at++)
        for (uint32_t i = 0, left = UINT16_MAX; i < 4; left -= at->weights[i++]) {
            at->joints[i] = random_below(&seed, JOINTS);
            at->weights[i] = i < 3 ? random_below(&seed, left) : left;
        }
    tess_clip clip = {"tangle", 2, FRAMES, matrices};
    source.skin = &(tess_skin){JOINTS, 1, influences, &clip};
    return cook(&source, NULL);
}

static int set_up(void **state) {
    const char *height = "testdata/toadstool_height.png";
    assets[TOADSTOOL] = cook_toadstool();
    assets[WUSON] = cook_file(test_model_path("X/Testwuson.X"), height, 0);
    assets[SKELETON] = cook_file(test_model_path("FBX/animation_with_skeleton.fbx"), height, 0);
    assets[TANGLE] = cook_tangle();
    return open_context(state);
}

static int tear_down(void **state) {
    for (int i = 0; i < ASSETS; i++) tess_asset_free(assets[i]);
    return close_context(state);
}

/* Turned, scaled and moved; with `skewed`, also mirrored and stretched along one axis. */
static tess_instance random_instance(const tess_asset *asset, uint64_t *seed, bool skewed) {
    float size = random_between(seed, 0.5f, 2), turn = random_between(seed, 0, 6);
    float c = size * cosf(turn), s = size * sinf(turn);
    float span = view_bounds_size(view_asset_bounds(asset));
    require(asset->skin && asset->skin->clip_count, "the asset has no clips");
    return (tess_instance){{c, 0, -s, 0, 0, skewed ? -0.7f * size : size, 0, 0, s, 0, c, 0,
                            span * random_between(seed, -1, 1), 0, span * s, 1},
                           .clip = random_below(seed, asset->skin->clip_count),
                           .phase = random_between(seed, -1, 1)};
}

/* The matrix that takes a vertex into the crowd. */
static void reference_matrix(double whole[3][4], const tess_asset *asset,
                             const tess_instance *instance, float time, uint32_t vertex) {
    const tess_clip *clip = &asset->skin->clips[instance->clip];
    double laps = clip->duration > 0 ? ((double)time + instance->phase) / clip->duration : 0;
    double frame = (laps - floor(laps)) * (clip->frame_count - 1), blend = frame - floor(frame);
    const tess_influence *influence = &asset->skin->influences[vertex];
    double joints[4][4] = {[3][3] = 1};
    for (int i = 0; i < 4; i++)
        for (int later = 0; later <= (blend > 0); later++) {
            size_t pose = ((size_t)frame + later) * asset->skin->joint_count;
            for (int k = 0; k < 12; k++)
                joints[k / 4][k % 4] += influence->weights[i] / 65535.0 *
                                        (later ? blend : 1 - blend) *
                                        clip->matrices[(pose + influence->joints[i]) * 12 + k];
        }
    memset(whole, 0, sizeof(double[3][4]));
    for (int k = 0; k < 12; k++)
        for (int i = 0; i < 4; i++)
            whole[k / 4][k % 4] += instance->transform[4 * i + k / 4] * joints[i][k % 4];
}

static v3 transformed(double m[3][4], v3 p, double w) {
    float moved[3];
    for (int i = 0; i < 3; i++)
        moved[i] = (float)(m[i][0] * p.x + m[i][1] * p.y + m[i][2] * p.z + m[i][3] * w);
    return v3_load(moved);
}

/* The normal of the plane that the normal's own plane is taken to. */
static v3 transformed_normal(double m[3][4], v3 normal) {
    v3 u = v3_cross(normal, fabsf(normal.x) < 0.7f ? (v3){1, 0, 0} : (v3){0, 1, 0});
    v3 moved = v3_cross(transformed(m, u, 0), transformed(m, v3_cross(normal, u), 0));
    return v3_unit_or(v3_scale(moved, v3_dot(moved, transformed(m, normal, 0)) < 0 ? -1 : 1),
                      normal);
}

static tess_vertex *posed_vertices(const tess_asset *asset, const tess_instance *instance,
                                   float time) {
    tess_vertex *posed =
        tess_pool_copy(test_pool(), asset->vertices, asset->vertex_count, sizeof *posed);
    for (uint32_t i = 0; i < asset->vertex_count; i++) {
        double m[3][4];
        reference_matrix(m, asset, instance, time, i);
        v3_store(posed[i].position, transformed(m, v3_load(posed[i].position), 1));
        v3_store(posed[i].normal, transformed_normal(m, v3_load(posed[i].normal)));
        v3_store(posed[i].direction, transformed_normal(m, v3_load(posed[i].direction)));
    }
    return posed;
}

static tess_draw_desc uniform(const tess_asset *asset, float level) {
    return (tess_draw_desc){.camera = framing_camera(asset, 1),
                            .lod = {.mode = TESS_LOD_UNIFORM, .level = level, .no_cull = true}};
}

static tess_capture *capture_at(tess_crowd *crowd, const tess_draw_desc *desc, float time) {
    sort_crowd(crowd, desc, (tess_crowd_frame){.time = time, .close_pixels = 1e-3f});
    tess_error error;
    tess_capture *capture = tess_crowd_capture(crowd, desc, &error);
    assert_ok(capture, error);
    return capture;
}

static gpu_cracks cracks_at(tess_crowd *crowd, const tess_asset *asset, const tess_draw_desc *desc,
                            float time) {
    tess_capture *capture = capture_at(crowd, desc, time);
    gpu_cracks cracks = {.open_edges = open_edges(capture->samples, sizeof(tess_sample), NULL,
                                                  capture->triangle_count)};
    tess_error error;
    assert_ok(tess_find_instance_cracks(&cracks.found, NULL, asset, &desc->shape, capture->samples,
                                        capture->triangle_count, &error),
              error);
    tess_capture_free(capture);
    return cracks;
}

static void no_cracks_at_random_times(void **state) {
    uint64_t seed = 1;
    for (int a = 0; a < ASSETS; a++) {
        const tess_asset *asset = assets[a];
        tess_crowd *crowd = crowd_of(asset, NULL, TESS_SKINNING_PACKED);
        bool small = asset->patch_count < 1000;
        for (int round = 0; round < (small ? 18 : 4); round++) {
            tess_instance pair[] = {random_instance(asset, &seed, false),
                                    random_instance(asset, &seed, true)};
            place(crowd, pair, 2);
            float level = small ? 5 : 3;
            tess_draw_desc desc = uniform(asset, round % 4 == 3 ? 1 : level);
            desc.lod.mode = (round + 1) % (TESS_LOD_DENSITY + 1);
            desc.shape.surface = round / 2 % 4;
            float time = random_between(&seed, 0, 20);
            gpu_cracks cracks = cracks_at(crowd, asset, &desc, time);
            assert_at_least(cracks.found.triangles, 2 * asset->patch_count);
            require(cracks.found.cracks == 0 && cracks.open_edges <= cracks.found.border_edges,
                    "%s, round %d: %zu cracks, %zu open edges", names[a], round,
                    cracks.found.cracks, cracks.open_edges);
        }
        tess_draw_desc naive = uniform(asset, 3);
        naive.shape.remedies_off = TESS_REMEDY_ALL;
        assert_at_least(cracks_at(crowd, asset, &naive, 0.4f).found.cracks, 1);
        tess_crowd_free(crowd);
    }
}

static void cages_crack_without_the_shared_direction_or_height(void **state) {
    const tess_asset *asset = assets[TANGLE];
    tess_crowd *crowd = crowd_of(asset, NULL, TESS_SKINNING_PACKED);
    place(crowd, &(tess_instance){0}, 1);
    tess_draw_desc desc = uniform(asset, 1);
    desc.shape.remedies_off = TESS_REMEDY_DIRECTION;
    assert_at_least(cracks_at(crowd, asset, &desc, 0.4f).found.cracks, 1);
    desc.shape.remedies_off = TESS_REMEDY_HEIGHT;
    assert_at_least(cracks_at(crowd, asset, &desc, 0.4f).found.cracks, 1);
    tess_crowd_free(crowd);
}

static void seams_open_if_welded_vertices_keep_their_own_weights(void **state) {
    tess_asset asset = *assets[TOADSTOOL];
    tess_skin skin = *asset.skin;
    tess_influence *own =
        tess_pool_copy(test_pool(), skin.influences, asset.vertex_count, sizeof *own);
    for (uint32_t i = 0; i < asset.vertex_count; i += 2) own[i].joints[0] = 0;
    skin.influences = own;
    asset.skin = &skin;
    tess_crowd *crowd = crowd_of(&asset, NULL, TESS_SKINNING_PACKED);
    place(crowd, &(tess_instance){0}, 1);
    tess_draw_desc desc = uniform(&asset, 3);
    gpu_cracks cracks = cracks_at(crowd, &asset, &desc, 0.3f);
    assert_true(cracks.found.cracks > 0 && cracks.open_edges > 0);
    tess_crowd_free(crowd);
}

/* Stages of a user's own, which write each corner's attributes to pixels of a square. */
enum { SIDE = 512, ATTRIBUTES = 5 };
static const tess_crowd_desc probe = {
    .stages = {
        .geometry_shader =
            "#version 410 core\n"
            "layout(triangles) in; layout(points, max_vertices = 15) out; flat out vec4 value;\n"
            "in SurfacePoint { vec3 mesh_position, coord; flat uint patch_id; vec3 world_position,"
            "  base_position, normal, direction; vec4 tangent; vec2 uv;"
            "  flat vec4 factors, densities; flat uvec3 edge_flags; } c[];\n"
            "void main() { for (int i = 0; i < 3; i++) for (int k = 0; k < 5; k++) {\n"
            "  int at = (int(c[i].patch_id) * 3 + int(c[i].coord.y + 2.0 * c[i].coord.z)) * 5 + "
            "k;\n"
            "  gl_Position = vec4((vec2(at % 512, at / 512) + 0.5) / 256.0 - 1.0, 0, 1);\n"
            "  value = vec4[](c[i].mesh_position.xyzz, c[i].normal.xyzz, c[i].direction.xyzz,\n"
            "                 c[i].tangent, c[i].uv.xyyy)[k];\n"
            "  EmitVertex(); } }\n",
        .fragment_shader = "#version 410 core\n"
                           "flat in vec4 value; out vec4 pixel; void main() { pixel = value; }\n"}};

typedef struct probed {
    float position[4], normal[4], direction[4], tangent[4], uv[4];
} probed;

static const probed *probe_corners(tess_crowd *crowd, const tess_asset *asset, float time) {
    static float pixels[SIDE * SIDE][4];
    assert_at_most(3 * asset->patch_count * ATTRIBUTES, SIDE * SIDE);
    GLuint framebuffer, target;
    glGenRenderbuffers(1, &target);
    glBindRenderbuffer(GL_RENDERBUFFER, target);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA32F, SIDE, SIDE);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, target);
    glViewport(0, 0, SIDE, SIDE);
    glClear(GL_COLOR_BUFFER_BIT);
    tess_draw_desc desc = uniform(asset, 1);
    desc.shape.undisplaced = true;
    sort_crowd(crowd, &desc, (tess_crowd_frame){.time = time});
    tess_error error;
    assert_ok(tess_crowd_draw(crowd, &desc, &error), error);
    glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_FLOAT, pixels);
    glDeleteFramebuffers(1, &framebuffer);
    glDeleteRenderbuffers(1, &target);
    return (const probed *)pixels;
}

static float degrees_between(v3 a, v3 b) {
    return atan2f(v3_length(v3_cross(a, b)), v3_dot(a, b)) * 180 / TESS_PI;
}

static v3 stored_tangent(uint32_t bits) {
    return (v3){(float)((int32_t)(bits << 22) >> 22), (float)((int32_t)(bits << 12) >> 22),
                (float)((int32_t)(bits << 2) >> 22)};
}

typedef struct errors {
    float position, unit, tangent, uv;
} errors;

static void keep_worst(float *worst, float error) {
    if (!(error <= *worst)) *worst = isnan(error) ? INFINITY : error;
}

static void measure_errors(errors *worst, tess_crowd *crowd, const tess_asset *asset,
                           const tess_instance *instance, float time) {
    place(crowd, instance, 1);
    const probed *got = probe_corners(crowd, asset, time);
    const tess_vertex *posed = posed_vertices(asset, instance, time);
    tess_visible visible;
    glBindBuffer(GL_ARRAY_BUFFER, crowd->visible);
    glGetBufferSubData(GL_ARRAY_BUFFER, 0, sizeof visible, &visible);
    for (uint32_t corner = 0; corner < 3 * asset->patch_count; corner++, got++) {
        uint32_t index = tess_asset_index(asset, corner / 3, corner % 3);
        const tess_vertex *want = &posed[index];
        keep_worst(&worst->position,
                   v3_distance(v3_load(got->position), v3_load(want->position)) / visible.ball[3]);
        keep_worst(&worst->unit, degrees_between(v3_load(got->normal), v3_load(want->normal)));
        keep_worst(&worst->unit,
                   degrees_between(v3_load(got->direction), v3_load(want->direction)));
        double m[3][4];
        reference_matrix(m, asset, instance, time, index);
        v3 tangent = transformed(m, stored_tangent(want->tangent), 0);
        keep_worst(&worst->tangent, degrees_between(v3_load(got->tangent), tangent));
        bool flipped = (want->tangent >> 31) != (instance->transform[5] < 0);
        assert_true(got->tangent[3] == (flipped ? -1 : 1));
        for (int i = 0; i < 2; i++)
            keep_worst(&worst->uv, fabsf(got->uv[i] - want->uv[i]) / crowd->uv_range[2 + i]);
    }
}

static void packed_vertices_are_within_the_stated_errors(void **state) {
    uint64_t seed = 2;
    for (int a = 0; a < ASSETS; a++) {
        tess_crowd *crowd = crowd_of(assets[a], &probe, TESS_SKINNING_PACKED);
        GLint bytes = 0;
        glBindBuffer(GL_ARRAY_BUFFER, crowd->skinned.buffer);
        glGetBufferParameteriv(GL_ARRAY_BUFFER, GL_BUFFER_SIZE, &bytes);
        assert_int_equal(bytes, 128 / 8 * crowd->batch * assets[a]->vertex_count);
        errors worst = {0};
        for (int round = 0; round < 6; round++) {
            tess_instance instance = random_instance(assets[a], &seed, round % 2);
            measure_errors(&worst, crowd, assets[a], &instance, random_between(&seed, 0, 2));
        }
        print_message("%s: position %.2g, normal and direction %.3f, tangent %.2f, UV %.2g\n",
                      names[a], worst.position, worst.unit, worst.tangent, worst.uv);
        assert_at_most(worst.position, POSITION_ERROR);
        assert_at_most(worst.unit, UNIT_DEGREES);
        assert_at_most(worst.tangent, TANGENT_DEGREES);
        assert_at_most(worst.uv, UV_ERROR);
        tess_crowd_free(crowd);
    }
}

/* The farthest that a capture is from the CPU's surface on the CPU's pose, in the mesh's units. */
static float surface_error(const tess_capture *capture, const tess_asset *asset,
                           const tess_instance *instances, size_t count, float time) {
    float worst = 0;
    for (size_t i = 0; i < count; i++) {
        tess_asset posed = *asset;
        posed.vertices = posed_vertices(asset, &instances[i], time);
        tess_shape shape = {.scale = instances[i].transform[5]};
        size_t seen = 0;
        for (const tess_sample *sample = capture->samples;
             sample < capture->samples + 3 * capture->triangle_count; sample++) {
            if (sample->patch / asset->patch_count != i) continue;
            float want[3];
            tess_evaluate(want, &posed, &shape, sample->patch % asset->patch_count, sample->coord);
            keep_worst(&worst, v3_distance(v3_load(want), v3_load(sample->position)) / shape.scale);
            seen++;
        }
        assert_int_equal(seen * count, 3 * capture->triangle_count);
    }
    return worst;
}

static void every_variant_draws_the_surface_of_the_cpu(void **state) {
    const tess_asset *asset = assets[TOADSTOOL];
    uint64_t seed = 4;
    tess_instance instances[5];
    for (size_t i = 0; i < TESS_COUNT(instances); i++)
        instances[i] = random_instance(asset, &seed, false);
    for (int skinning = 0; skinning <= TESS_SKINNING_ONE_PASS; skinning++) {
        tess_crowd *crowd = crowd_of(asset, NULL, skinning);
        crowd->batch = 2;
        place(crowd, instances, TESS_COUNT(instances));
        for (int level = 1; level <= 5; level += 4) {
            tess_draw_desc desc = uniform(asset, (float)level);
            tess_capture *capture = capture_at(crowd, &desc, 0.7f);
            assert_int_equal(capture->triangle_count,
                             TESS_COUNT(instances) * asset->patch_count * (level == 1 ? 1 : 37));
            float error = surface_error(capture, asset, instances, TESS_COUNT(instances), 0.7f);
            print_message("variant %d, level %d: within %.2g\n", skinning, level, error);
            assert_at_most(error, skinning == TESS_SKINNING_PACKED ? 4e-4 : 1e-5);
            tess_capture_free(capture);
        }
        tess_crowd_free(crowd);
    }
}

static void the_bounds_hold_every_pose_with_its_displacement(void **state) {
    uint64_t seed = 5;
    for (int round = 0; round < 2; round++) {
        const tess_asset *asset = assets[round ? TANGLE : TOADSTOOL];
        tess_crowd *crowd = crowd_of(asset, NULL, TESS_SKINNING_PACKED);
        for (int i = 0; i < 12; i++) {
            tess_instance instance = random_instance(asset, &seed, i % 2);
            place(crowd, &instance, 1);
            float box[2][3];
            tess_crowd_bounds(box, crowd);
            tess_draw_desc desc = uniform(asset, 3);
            tess_capture *capture = capture_at(crowd, &desc, 0);
            for (size_t k = 0; k < 3 * capture->triangle_count; k++) {
                v3 p = v3_load(capture->samples[k].position);
                assert_true(v3_equal(p, v3_max(v3_load(box[0]), v3_min(p, v3_load(box[1])))));
            }
            tess_capture_free(capture);
        }
        tess_crowd_free(crowd);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_cracks_at_random_times),
        cmocka_unit_test(cages_crack_without_the_shared_direction_or_height),
        cmocka_unit_test(seams_open_if_welded_vertices_keep_their_own_weights),
        cmocka_unit_test(packed_vertices_are_within_the_stated_errors),
        cmocka_unit_test(every_variant_draws_the_surface_of_the_cpu),
        cmocka_unit_test(the_bounds_hold_every_pose_with_its_displacement),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}

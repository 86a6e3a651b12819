/* The normals and the materials that the built-in fragment stage shades with. */
#include "base/texels.h"
#include "cli/view/target.h"
#include "formats/compress/compress.h"
#include "relief/derived_map.h"
#include "tests/support/gl/crowds.h"

static tess_renderer_desc probe; /* shows the shading normal, not encoded as sRGB */
static tess_renderer *prober;

static int set_up(void **state) {
    extern const char tess_shader_patch_frag[];
    size_t length =
        (size_t)(strstr(tess_shader_patch_frag, "void main()") - tess_shader_patch_frag);
    probe.fragment_shader =
        joined_text(tess_shader_patch_frag, length,
                    "void main() { vec3 c = shading_normal(point.uv) * 0.5 + 0.5;\n"
                    "pixel = vec4(mix(c / 12.92, pow((c + 0.055) / 1.055, vec3(2.4)), "
                    "step(0.04045, c)), 1); }");
    return open_context(state) || !(prober = tess_renderer_create(&probe, NULL));
}

static int tear_down(void **state) {
    tess_renderer_free(prober);
    return close_context(state);
}

static v3 normal_in(const uint8_t *pixel) {
    v3 normal = {(float)pixel[0] - 127.5f, (float)pixel[1] - 127.5f, (float)pixel[2] - 127.5f};
    return v3_unit_or(normal, normal);
}

static float degrees_apart(v3 a, v3 b) {
    return atan2f(v3_length(v3_cross(a, b)), v3_dot(a, b)) * 180 / TESS_PI;
}

static tess_image normals_of(const tess_asset *asset, const tess_draw_desc *desc) {
    tess_model *model = model_of(asset);
    tess_image picture = picture_by(prober, model, desc);
    tess_model_free(model);
    return picture;
}

/* A coarse sphere, and the heights that take its flat faces out to the round one. The texture
 * coordinates are those of sphere_mesh(), which are nearly longitude and latitude. */
static tess_asset *faceted_sphere(bool own_normals) {
    enum { SIDE = 256 };
    tess_source cage = sphere_mesh(10, 6);
    float *heights = TESS_ZEROED(test_pool(), float, SIDE *SIDE);
    for (const uint32_t *at = cage.indices; at < cage.indices + 3 * cage.triangle_count; at += 3) {
        const float *a = cage.uvs + 2 * at[0], *b = cage.uvs + 2 * at[1], *c = cage.uvs + 2 * at[2];
        float area = (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]);
        for (int i = 0; i < SIDE * SIDE; i++) {
            int row = i / SIDE;
            float x = ((float)(i % SIDE) + 0.5f) / SIDE - a[0],
                  y = ((float)row + 0.5f) / SIDE - a[1];
            float v = (x * (c[1] - a[1]) - (c[0] - a[0]) * y) / area,
                  w = ((b[0] - a[0]) * y - x * (b[1] - a[1])) / area;
            if (!(v >= 0 && w >= 0 && v + w <= 1)) continue;
            v3 flat = v3_scale(v3_load(cage.positions + 3 * at[0]), 1 - v - w);
            flat = v3_add_scaled(flat, v3_load(cage.positions + 3 * at[1]), v);
            heights[i] = 1 - v3_length(v3_add_scaled(flat, v3_load(cage.positions + 3 * at[2]), w));
        }
    }
    tess_source_material *material =
        displace_mesh(&cage, &(tess_image){SIDE, SIDE, 1, TESS_TEXEL_F32, heights}, 1);
    material->midlevel = 0;
    material->height.sampler.wrap[1] = TESS_WRAP_CLAMP;
    tess_cook_options_extension more = {own_normals ? TESS_BASE_FACETS : TESS_BASE_CURVED,
                                        .no_split = true};
    return cook(&cage, &(tess_cook_options){.flatness = 1, .extension = &more});
}

/* The mean angle to the round sphere's normals, over the half that faces the eye at +x. */
static float degrees_off_sphere(const tess_image *picture, const tess_camera *camera) {
    uint64_t seed = 1;
    float sum = 0;
    for (int i = 0; i < 2000; i++) {
        v3 point = v3_unit_or((v3){1, random_between(&seed, -1, 1), random_between(&seed, -1, 1)},
                              (v3){0});
        sum += degrees_apart(normal_in(pixel_at(picture, camera, point)), point);
    }
    return sum / 2000;
}

static tess_draw_desc along_x(float distance) {
    view_orbit orbit = {.yaw = 90, .distance = distance, .fov = 30};
    return (tess_draw_desc){.camera =
                                view_orbit_camera(&orbit, (view_bounds){{-2, -2, -2}, {2, 2, 2}},
                                                  PICTURE_WIDTH, PICTURE_HEIGHT)};
}

/* The view is across the sphere's UV seam; the far one reads coarse mip levels. */
static void own_normals_hide_the_cage_near_and_far_and_in_a_crowd(void **state) {
    tess_asset *asset = faceted_sphere(true), *twin = faceted_sphere(false);
    tess_draw_desc near = along_x(4.5f), far = along_x(16);
    tess_image picture = normals_of(asset, &near);
    assert_at_most(degrees_off_sphere(&picture, &near.camera), 0.7);
    picture = normals_of(asset, &far);
    assert_at_most(degrees_off_sphere(&picture, &far.camera), 1.5);
    picture = normals_of(twin, &near);
    assert_at_least(degrees_off_sphere(&picture, &near.camera), 5);

    tess_crowd *crowd = crowd_of(asset, &(tess_crowd_desc){.stages = probe}, TESS_SKINNING_PACKED);
    place(crowd, &(tess_instance){.transform = {0, -1, 0, 0, -1, [10] = 1, [15] = 1}}, 1);
    sort_crowd(crowd, &near, (tess_crowd_frame){.close_pixels = 10});
    picture = crowd_picture(crowd, &near);
    assert_at_most(degrees_off_sphere(&picture, &near.camera), 0.8);
    tess_crowd_free(crowd);
    tess_asset_free(asset);
    tess_asset_free(twin);
}

static tess_draw_desc facing_the_square(void) {
    view_orbit orbit = {.target = {0.5f, 0.5f, 0}, .distance = 3, .fov = 30};
    return (tess_draw_desc){.camera =
                                view_orbit_camera(&orbit, (view_bounds){{0, 0, -1}, {1, 1, 1}},
                                                  PICTURE_WIDTH, PICTURE_HEIGHT),
                            .light = {0, 0, 1}};
}

/* The unit square with a map that rises by 0.5 along u: a slope of 26.6 degrees. */
typedef struct square {
    tess_source source;
    tess_source_material *material;
    tess_source_material_extension more;
    tess_pbr pbr;
} square;

static square *ramp_square(void) {
    tess_image *ramp = rough_image(64, 64, TESS_TEXEL_F32, 1);
    for (int i = 0; i < 64 * 64; i++) ((float *)ramp->texels)[i] = ((float)(i % 64) + 0.5f) / 64;
    square *made = TESS_ZEROED(test_pool(), square, 1);
    made->source = plane_mesh(2, 2);
    made->material = displace_mesh(&made->source, ramp, 0.5f);
    made->material->height.sampler.wrap[0] = TESS_WRAP_CLAMP;
    made->material->extension = &made->more;
    made->pbr = tess_pbr_defaults();
    return made;
}

static square *flat_square(void) {
    square *made = ramp_square();
    made->material->height.image = NULL;
    made->more.pbr = &made->pbr;
    return made;
}

static const tess_image *one_texel(uint8_t r, uint8_t g, uint8_t b, uint8_t a) {
    tess_image image = {1, 1, 4, TESS_TEXEL_U8,
                        tess_pool_copy(test_pool(), (uint8_t[]){r, g, b, a}, 4, 1)};
    return tess_pool_copy(test_pool(), &image, 1, sizeof image);
}

/* How far the normal at `x` leans toward -x, in degrees. It frees the asset. */
static float lean_at(tess_asset *asset, float scale, float x) {
    tess_draw_desc desc = facing_the_square();
    desc.shape = (tess_shape){.scale = scale, .undisplaced = scale == 0};
    tess_image picture = normals_of(asset, &desc);
    tess_asset_free(asset);
    v3 normal = normal_in(pixel_at(&picture, &desc.camera, (v3){x, 0.5f, 0}));
    return atan2f(-normal.x, normal.z) * 180 / TESS_PI;
}

static float lean_of(const square *made, float scale) {
    return lean_at(cook(&made->source, NULL), scale, 0.5f);
}

static void slopes_and_own_normals_follow_the_scale(void **state) {
    square *made = ramp_square();
    for (int own = 0; own < 2; own++) {
        made->more.own_normals = own;
        for (int scale = -1; scale <= 2; scale++)
            assert_near(lean_of(made, (float)scale), atan(0.5 * scale) * 180 / TESS_PI, 0.6);
    }
}

static void slopes_turn_in_a_mirrored_tile_and_end_at_a_clamped_border(void **state) {
    square *made = ramp_square();
    made->material->scale = 0.25f;
    for (tess_wrap wrap = TESS_WRAP_REPEAT; wrap <= TESS_WRAP_MIRROR; wrap++) {
        made->material->height.sampler = (tess_sampler){{wrap}, {2, 0, 0, 0, 1, 0}};
        made->more.own_normals = wrap == TESS_WRAP_MIRROR; /* no map holds them, so slopes serve */
        float expected = wrap == TESS_WRAP_REPEAT ? 26.6f : wrap == TESS_WRAP_CLAMP ? 0 : -26.6f;
        assert_near(lean_at(cook(&made->source, NULL), 1, 0.75f), expected, 0.6);
    }
}

static void a_map_that_serves_unlike_places_gets_no_own_normals(void **state) {
    for (int overlapping = 0; overlapping < 2; overlapping++) {
        tess_source cage = sphere_mesh(10, 6);
        tess_source_material *material =
            displace_mesh(&cage, rough_image(64, 64, TESS_TEXEL_U16, 1), 0.1f);
        material->height.sampler =
            (tess_sampler){.transform = {1, 0, 0, 0, overlapping ? 2.7f : 1, 0}};
        material->extension = &(tess_source_material_extension){.baked_against = TESS_BASE_FACETS};
        tess_asset *asset = cook(&cage, NULL);
        tess_derived_map normals;
        assert_true(
            tess_derive_normals(&normals, test_pool(), asset, asset->materials->height.map));
        assert_int_equal(normals.level_count, overlapping ? 0 : 7);
        tess_asset_free(asset);
    }
}

static void a_baked_normal_map_replaces_the_relief_and_a_detail_map_adds_to_it(void **state) {
    const tess_image *leaning = one_texel(84, 128, 247, 255); /* by 20 degrees */
    square *made = ramp_square();
    made->material->normal.image = leaning;
    assert_near(lean_of(made, 1), 20, 0.6);
    made->more.pbr = &made->pbr;
    made->pbr.normal_strength = 0.1f;
    assert_near(lean_of(made, 1), 2.1, 0.6);

    made->pbr.normal_strength = 1;
    made->material->normal.image = NULL;
    tess_role_texture detail = {
        TESS_MAP_DETAIL_NORMAL, 0, {.image = one_texel(128, 128, 255, 255)}};
    made->more.maps = &detail;
    made->more.map_count = 1;
    assert_near(lean_of(made, 1), 26.6, 0.6);
    detail.texture.image = leaning;
    assert_near(lean_of(made, 1), 46.6, 0.8);
    tess_asset *compressed = cook(&made->source, NULL);
    assert_true(tess_compress_maps(compressed, 1, NULL));
    assert_near(lean_at(compressed, 1, 0.5f), 46.6, 1);
}

/* A level map under a mask that rises along u is a ramp too. */
static void the_mask_shapes_the_lighting(void **state) {
    square *made = ramp_square();
    made->material->height.image = one_texel(255, 255, 255, 255);
    made->material->midlevel = 0;
    float *mask = TESS_NEW(test_pool(), float, made->source.vertex_count);
    for (size_t i = 0; i < made->source.vertex_count; i++) mask[i] = made->source.positions[3 * i];
    made->source.extension = &(tess_source_extension){.displacement_mask = mask};
    assert_near(lean_at(cook(&made->source, NULL), 1, 0.3f), 26.6, 0.6);
}

static float linear(uint8_t encoded) {
    return powf(((float)encoded / 255 + 0.055f) / 1.055f, 2.4f);
}

static const uint8_t *colour_at(const square *made, tess_draw_desc desc, v3 point) {
    tess_asset *asset = cook(&made->source, NULL);
    tess_image picture = picture_of(asset, &desc);
    tess_asset_free(asset);
    return pixel_at(&picture, &desc.camera, point);
}

static const uint8_t *colour_of(const square *made) {
    return colour_at(made, facing_the_square(), (v3){0.5f, 0.5f, 0});
}

/* With light, eye and normal in line, the specification's lobe is F / (4 pi roughness^4). The key
 * light's red is 1.05 pi, and turning it away leaves the rest. */
static void a_metal_has_the_highlight_of_the_gltf_model(void **state) {
    square *made = flat_square();
    memcpy(made->material->base_color, (float[]){0.2f, 0.2f, 0.2f, 1}, sizeof(float[4]));
    made->pbr.metalness = 1;
    tess_draw_desc unlit = facing_the_square();
    v3_store(unlit.light, (v3){1, 0, 0});
    for (int i = 0; i < 2; i++) {
        made->pbr.roughness = i ? 0.55f : 0.9f;
        float highlight =
            linear(colour_of(made)[0]) - linear(colour_at(made, unlit, (v3){0.5f, 0.5f, 0})[0]);
        assert_near(highlight / (1.05 * 0.2 / (4 * pow(made->pbr.roughness, 4))), 1, 0.04);
    }
}

static void material_maps_act_as_their_factors_do_by_their_own_channels(void **state) {
    square *made = flat_square();
    memcpy(made->material->base_color, (float[]){0.3f, 0.2f, 0.1f, 1}, sizeof(float[4]));
    const uint8_t *plain = colour_of(made);
    made->pbr.roughness = 0.8f;
    made->pbr.metalness = 0.4f;
    made->pbr.emission[2] = linear(100);
    const uint8_t *by_factors = colour_of(made);
    assert_at_least(by_factors[2], plain[2] + 10);

    const tess_image *packed = one_texel(255, 204, 102, 0);
    tess_role_texture maps[] = {{TESS_MAP_ROUGHNESS, 1, {.image = packed}},
                                {TESS_MAP_METALNESS, 2, {.image = packed}},
                                {TESS_MAP_OCCLUSION, 0, {.image = packed}},
                                {TESS_MAP_EMISSION, 0, {.image = one_texel(255, 255, 100, 255)}}};
    made->more.maps = maps;
    made->more.map_count = TESS_COUNT(maps);
    made->pbr.roughness = made->pbr.metalness = made->pbr.emission[2] = 1;
    for (int i = 0; i < 3; i++) assert_near(colour_of(made)[i], by_factors[i], 1);
    maps[2].channel = 3;
    assert_at_most(colour_of(made)[0], by_factors[0] - 10);
}

static void alpha_cuts_out_or_blends_and_vertex_colours_tint(void **state) {
    square *made = flat_square();
    float *colors = TESS_NEW(test_pool(), float, 4 * made->source.vertex_count);
    for (size_t i = 0; i < made->source.vertex_count; i++)
        memcpy(colors + 4 * i, (float[]){0, 1, 0, made->source.positions[3 * i]}, sizeof(float[4]));
    made->source.extension = &(tess_source_extension){.colors = colors};
    tess_draw_desc desc = facing_the_square();
    const uint8_t *opaque = colour_at(made, desc, (v3){0.25f, 0.5f, 0});
    assert_at_least(opaque[1], opaque[0] + 100);

    made->pbr.alpha_mode = TESS_ALPHA_MASK;
    made->pbr.alpha_cutoff = 0.3f;
    assert_int_equal(colour_at(made, desc, (v3){0.25f, 0.5f, 0})[1], 0);
    assert_at_least(colour_at(made, desc, (v3){0.35f, 0.5f, 0})[1], 200);

    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    made->pbr.alpha_mode = TESS_ALPHA_BLEND;
    assert_near(linear(colour_at(made, desc, (v3){0.25f, 0.5f, 0})[1]) / linear(opaque[1]), 0.25,
                0.02);
    made->pbr.alpha_mode = TESS_ALPHA_OPAQUE;
    assert_int_equal(colour_at(made, desc, (v3){0.25f, 0.5f, 0})[1], opaque[1]);
    glDisable(GL_BLEND);
}

static void the_back_is_lit_in_full_only_if_double_sided(void **state) {
    square *made = flat_square();
    int front = colour_of(made)[0];
    tess_draw_desc desc = facing_the_square();
    desc.transform = (float[16]){[0] = -1, [5] = 1, [10] = -1, [12] = 1, [15] = 1};
    assert_at_most(colour_at(made, desc, (v3){0.5f, 0.5f, 0})[0], front / 2.0);
    made->pbr.double_sided = true;
    assert_near(colour_at(made, desc, (v3){0.5f, 0.5f, 0})[0], front, 1);
}

static bool note_format(const tess_draw_material *material, unsigned program, void *format) {
    glActiveTexture(GL_TEXTURE8);
    glBindTexture(GL_TEXTURE_2D, material->textures[TESS_MAP_COLOR].texture);
    glGetTexLevelParameteriv(GL_TEXTURE_2D, 2, GL_TEXTURE_INTERNAL_FORMAT, format);
    return true;
}

static void compressed_maps_go_up_as_blocks_and_look_like_their_texels(void **state) {
    square *made = flat_square();
    made->material->color.image = rough_image(64, 64, TESS_TEXEL_U8, 1);
    made->more.maps = &(tess_role_texture){
        TESS_MAP_ROUGHNESS, 1, {.image = rough_image(32, 32, TESS_TEXEL_U8, 2)}};
    made->more.map_count = 1;
    tess_asset *asset = cook(&made->source, NULL);
    assert_true(tess_compress_maps(asset, 1, NULL));
    GLint format = 0;
    tess_draw_desc desc = facing_the_square();
    desc.extension = &(tess_draw_desc_extension){.material = note_format};
    desc.user = &format;
    tess_image blocks = picture_of(asset, &desc);
    assert_int_equal(format, GL_COMPRESSED_SRGB_S3TC_DXT1_EXT);
    tess_asset decoded = *asset;
    decoded.extension = NULL;
    assert_at_most(differing_bytes(blocks, picture_of(&decoded, &desc), 4), 100);
    assert_int_equal(format, GL_SRGB8_ALPHA8);
    tess_asset_free(asset);
}

static bool upload(void *asset, tess_error *error) {
    tess_map_cache *cache = tess_map_cache_create(error);
    tess_model *model =
        cache ? tess_model_create_with(asset, &(tess_model_desc){.maps = cache, .occlusion = true},
                                       error)
              : NULL;
    tess_map_cache_free(cache);
    tess_model_free(model);
    return model != NULL;
}

static void any_allocation_for_own_normals_may_fail(void **state) {
    tess_source cage = sphere_mesh(4, 3);
    displace_mesh(&cage, rough_image(16, 16, TESS_TEXEL_U16, 1), 0.1f)->extension =
        &(tess_source_material_extension){.baked_against = TESS_BASE_FACETS};
    tess_asset *asset = cook(
        &cage, &(tess_cook_options){.extension = &(tess_cook_options_extension){.no_split = true}});
    fail_each_allocation(upload, asset);
    tess_asset_free(asset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(own_normals_hide_the_cage_near_and_far_and_in_a_crowd),
        cmocka_unit_test(slopes_and_own_normals_follow_the_scale),
        cmocka_unit_test(slopes_turn_in_a_mirrored_tile_and_end_at_a_clamped_border),
        cmocka_unit_test(a_map_that_serves_unlike_places_gets_no_own_normals),
        cmocka_unit_test(a_baked_normal_map_replaces_the_relief_and_a_detail_map_adds_to_it),
        cmocka_unit_test(the_mask_shapes_the_lighting),
        cmocka_unit_test(a_metal_has_the_highlight_of_the_gltf_model),
        cmocka_unit_test(material_maps_act_as_their_factors_do_by_their_own_channels),
        cmocka_unit_test(alpha_cuts_out_or_blends_and_vertex_colours_tint),
        cmocka_unit_test(the_back_is_lit_in_full_only_if_double_sided),
        cmocka_unit_test(compressed_maps_go_up_as_blocks_and_look_like_their_texels),
        cmocka_unit_test(any_allocation_for_own_normals_may_fail),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}

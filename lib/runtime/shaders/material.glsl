// glTF's metallic-roughness material under the lights of shading.glsl, which includes this.
//
// The glTF 2.0 specification, appendix B (GGX, Smith's correlated visibility, Schlick's Fresnel).
uniform sampler2D u_tess_roughness_map, u_tess_metalness_map, u_tess_occlusion_map,
    u_tess_emission_map;
uniform mat3x2 u_tess_material_transforms[4]; // of those maps
uniform ivec3 u_tess_material_channels;       // of the first three
uniform vec4 u_tess_material_factors; // roughness, metalness, occlusion strength, alpha cutoff
uniform vec3 u_tess_emission;

struct TessMaterial {
    float roughness, metalness, occlusion;
    vec3 emission;
};

vec4 tess_material_texel(sampler2D map, int index, vec2 uv) {
    return texture(map, u_tess_material_transforms[index] * vec3(uv, 1));
}

TessMaterial tess_material(vec2 uv) {
    TessMaterial material =
        TessMaterial(u_tess_material_factors.x, u_tess_material_factors.y, 1.0, u_tess_emission);
    if (tess_has(TESS_HAS_ROUGHNESS))
        material.roughness *=
            tess_material_texel(u_tess_roughness_map, 0, uv)[u_tess_material_channels.x];
    if (tess_has(TESS_HAS_METALNESS))
        material.metalness *=
            tess_material_texel(u_tess_metalness_map, 1, uv)[u_tess_material_channels.y];
    if (tess_has(TESS_HAS_OCCLUSION))
        material.occlusion =
            mix(1.0, tess_material_texel(u_tess_occlusion_map, 2, uv)[u_tess_material_channels.z],
                u_tess_material_factors.z);
    if (tess_has(TESS_HAS_EMISSION))
        material.emission *= tess_material_texel(u_tess_emission_map, 3, uv).rgb;
    return material;
}

// A fragment stage discards where this is true, once it has taken its derivatives.
bool tess_is_cut_out(float alpha) {
    return tess_has(TESS_HAS_CUTOUT) && alpha < u_tess_material_factors.w;
}

// The specular lobe without its Fresnel term, times pi.
float tess_specular_lobe(float to_light, float to_eye, float to_half, float roughness) {
    float alpha = max(roughness * roughness, 0.004), squared = alpha * alpha;
    float spread = to_half * to_half * (squared - 1.0) + 1.0;
    float shadowing = to_light * sqrt(to_eye * to_eye * (1.0 - squared) + squared) +
                      to_eye * sqrt(to_light * to_light * (1.0 - squared) + squared);
    return 0.5 * squared / (spread * spread * max(shadowing, 1e-6));
}

// What a mirror would show: a bright sky over a dark floor, with a horizon that roughness blurs.
vec3 tess_surroundings(vec3 ray, float roughness) {
    float blur = 0.03 + 1.5 * roughness * roughness, up = dot(ray, u_up);
    vec3 sky = mix(vec3(0.5, 0.52, 0.55), vec3(0.2, 0.25, 0.35), clamp(up, 0.0, 1.0));
    return mix(vec3(0.07, 0.063, 0.055), sky, smoothstep(-blur, blur, up));
}

vec3 tess_lit_material(TessMaterial material, vec3 color, vec3 normal) {
    vec3 view = toward_eye(), half_way = normalize(u_light + view);
    float to_light = max(dot(normal, u_light), 0.0), to_eye = clamp(dot(normal, view), 1e-3, 1.0);
    vec3 diffuse = color * (1.0 - material.metalness);
    vec3 head_on = mix(vec3(0.04), color, material.metalness);

    float grazing = pow(clamp(1.0 - dot(view, half_way), 0.0, 1.0), 5.0);
    float lobe =
        tess_specular_lobe(to_light, to_eye, max(dot(normal, half_way), 0.0), material.roughness);
    vec3 direct = diffuse * 0.96 * (1.0 - grazing) + mix(head_on, vec3(1), grazing) * lobe;

    vec3 mirrored = mix(head_on, max(head_on, 1.0 - material.roughness), pow(1.0 - to_eye, 5.0));
    vec3 ambient = diffuse * tess_ambient_light(normal, view) +
                   mirrored * tess_surroundings(reflect(-view, normal), material.roughness);
    return direct * to_light * TESS_KEY_LIGHT + ambient * material.occlusion;
}

// The lit colour and the opacity, from albedo() and a normal. A material without a tess_pbr or
// material maps takes the simpler lit().
vec4 tess_shaded(vec2 uv, vec4 color, vec3 normal) {
    if (!tess_has(TESS_HAS_PBR)) return vec4(lit_on_either_side(color.rgb, normal), color.a);
    TessMaterial material = tess_material(uv);
    bool behind = seen_from_behind();
    vec3 shade =
        tess_lit_material(material, color.rgb, behind ? -normal : normal) + material.emission;
    if (behind && !tess_has(TESS_HAS_TWO_SIDES)) shade *= 0.18;
    return vec4(shade, tess_has(TESS_HAS_BLEND) ? color.a : 1.0);
}

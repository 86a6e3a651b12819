// A terrain's layers and mask, for fragment stages. It needs terrain.glsl.
uniform sampler2D u_terrain_layers; // grass, flowers, occlusion, ground

// From the terrain's UV to that of u_terrain_layers.
vec2 tess_layer_uv(vec2 uv) {
    vec2 size = vec2(textureSize(u_terrain_layers, 0));
    return u_terrain_apron == 0 ? uv : (uv * (size - 1.0) + 0.5) / size;
}

// A fragment stage discards where this is false, once it has taken its derivatives.
bool has_ground(vec2 uv) {
    return textureLod(u_terrain_layers, tess_layer_uv(uv), 0.0).a >= 0.5;
}

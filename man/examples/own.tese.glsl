#version 410 core
layout(triangles, equal_spacing, ccw) in;

in Corner {
    vec3 position, direction;
    vec3 bend_from, bend_to;
    vec2 uv, dominant_uv, edge_uv_from, edge_uv_to;
}
corner[];

uniform sampler2D height_map;
uniform vec3 uv_rows[2];
uniform float scale, midlevel;
uniform mat4 mesh_to_clip = mat4(1);

precise out vec3 displaced;
precise gl_Position;

// The arithmetic: on an edge, every sum below has two terms that are not zero, and both sides have
// the same two. Addition commutes, so `precise` is all it takes to get the same bits.
void main() {
    vec3 at = gl_TessCoord;
    precise vec3 base = vec3(0), lift = vec3(0), direction = vec3(0);
    precise vec2 uv = vec2(0);
    for (int i = 0; i < 3; i++) {
        base += corner[i].position * at[i];
        direction += corner[i].direction * at[i];
        uv += corner[i].uv * at[i];
    }
    for (int i = 0; i < 3; i++) {
        float s = at[i], t = at[(i + 1) % 3], r = at[(i + 2) % 3];
        lift += (corner[i].bend_from * s + corner[i].bend_to * t) * (s * t);
        lift += (corner[i].bend_from + corner[i].bend_to) * (0.5 * s * t * r);
        if (r == 0.0) uv = corner[i].edge_uv_from * s + corner[i].edge_uv_to * t;
    }
    for (int i = 0; i < 3; i++)
        if (at[i] == 1.0) uv = corner[i].dominant_uv;

    vec2 on_map = vec2(dot(uv_rows[0], vec3(uv, 1)), dot(uv_rows[1], vec3(uv, 1)));
    float height = (textureLod(height_map, on_map, 0.0).r - midlevel) * scale;
    displaced = base + lift + normalize(direction) * height;
    gl_Position = mesh_to_clip * vec4(displaced, 1);
}

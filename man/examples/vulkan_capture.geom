#version 450
// Sends each triangle to transform feedback as three tess_samples. It follows the evaluation stage
// of either language, because glslang has no way to ask for transform feedback in HLSL.
layout(triangles) in;
layout(triangle_strip, max_vertices = 3) out;

layout(location = 0) in vec3 position[];
layout(location = 1) in vec3 coord[];
layout(location = 2) flat in uvec2 numbers[];

layout(xfb_buffer = 0, xfb_stride = 28) out;
layout(location = 0, xfb_offset = 0) out vec3 sample_position;
layout(location = 1, xfb_offset = 12) out vec3 sample_coord;
layout(location = 2, xfb_offset = 24) flat out uint sample_patch;

void main() {
    for (int i = 0; i < 3; i++) {
        sample_position = position[i];
        sample_coord = coord[i];
        sample_patch = numbers[i].x;
        EmitVertex();
    }
}

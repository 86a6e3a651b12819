#version 450
// The reference stages in Vulkan GLSL are port.vert, port.tesc, port.tese and port.frag. See
// tesskit-ports(7).
//
// A patch is drawn as one vertex, a tess_port_patch, whose number finds the rest in the table.
layout(location = 0) in uvec2 stored;
layout(location = 0) out uvec2 numbers;

void main() {
    numbers = stored;
}

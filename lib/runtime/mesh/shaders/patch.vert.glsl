#version 410 core
// A patch is drawn as one vertex without attributes, whose number finds it in the model's table. So
// every layout takes the same shaders, and nothing depends on gl_PrimitiveID, which some drivers
// restart in the middle of a draw.
flat out uvec2 numbers; // of the patch and of its instance

void main() {
    numbers = uvec2(gl_VertexID, gl_InstanceID);
}

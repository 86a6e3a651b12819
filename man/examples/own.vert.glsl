#version 410 core
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec3 direction;
layout(location = 3) in vec2 uv;

out Vertex {
    vec3 position, normal, direction;
    vec2 uv;
}
vertex;

void main() {
    vertex.position = position;
    vertex.normal = normal;
    vertex.direction = direction;
    vertex.uv = uv;
}

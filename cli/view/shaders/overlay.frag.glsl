#version 410 core

flat in vec3 piece_color;
out vec4 color;

void main() {
    color = vec4(piece_color, 1);
}

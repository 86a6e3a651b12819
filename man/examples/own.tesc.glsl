#version 410 core
// Invocation i works out corner i, and the edge from there to the next corner.
layout(vertices = 3) out;

in Vertex {
    vec3 position, normal, direction;
    vec2 uv;
}
vertex[];

out Corner {
    vec3 position, direction;
    vec3 bend_from, bend_to;
    vec2 uv, dominant_uv, edge_uv_from, edge_uv_to;
}
corner[];
out float factors[];

uniform float curvature, piece_length;

const int NEIGHBOURS = 3, DOMINANT_EDGES = 9, DOMINANT_CORNERS = 15;

// The PN curve of one side leaves the chord toward the tangent plane at `from`.
vec3 bend(int from, int to) {
    precise vec3 normal = vertex[from].normal;
    precise vec3 products = (vertex[to].position - vertex[from].position) * normal;
    precise vec3 result = normal * -(products.x + products.y + products.z);
    return result;
}

void main() {
    int i = gl_InvocationID, next = (i + 1) % 3;
    int across = NEIGHBOURS + 2 * i, dominant = DOMINANT_EDGES + 2 * i;

    // The curve: both sides add the same two terms.
    precise vec3 from = (bend(i, next) + bend(across, across + 1)) * (0.5 * curvature);
    precise vec3 to = (bend(next, i) + bend(across + 1, across)) * (0.5 * curvature);
    corner[gl_InvocationID].bend_from = from;
    corner[gl_InvocationID].bend_to = to;
    corner[gl_InvocationID].position = vertex[i].position;

    // The direction: one per position, even where the shading normals differ.
    corner[gl_InvocationID].direction = vertex[i].direction;

    // The height: edges and corners read the map where their dominant side does.
    corner[gl_InvocationID].uv = vertex[i].uv;
    corner[gl_InvocationID].dominant_uv = vertex[DOMINANT_CORNERS + i].uv;
    corner[gl_InvocationID].edge_uv_from = vertex[dominant].uv;
    corner[gl_InvocationID].edge_uv_to = vertex[dominant + 1].uv;

    // The factor: from the edge's ends alone, and the same whichever comes first.
    precise vec3 along = vertex[next].position - vertex[i].position, squares = along * along;
    precise float factor = sqrt(squares.x + squares.y + squares.z) / piece_length;
    factors[gl_InvocationID] = clamp(factor, 1.0, 8.0);
    barrier();
    if (i != 0) return;
    gl_TessLevelOuter[0] = factors[1]; // that of the edge opposite corner 0
    gl_TessLevelOuter[1] = factors[2];
    gl_TessLevelOuter[2] = factors[0];
    gl_TessLevelInner[0] = max(factors[0], max(factors[1], factors[2]));
}

// The settings of one draw, which all stages share. The runtime specialises a program by macros
// that begin with TESS_; without them every choice is made by a uniform.
uniform mat4 u_mesh_to_clip, u_mesh_to_world;
uniform mat3 u_normal_to_world;
uniform float u_world_scale; // world units per mesh unit
uniform float u_scale;       // multiplies all displacement
uniform uint u_remedies_off;

const uint REMEDY_CURVE = 1u, REMEDY_ARITHMETIC = 2u, REMEDY_HEIGHT = 4u, REMEDY_DIRECTION = 8u,
           REMEDY_FACTOR = 16u;

const uint EDGE_CURVE_MASK = 7u, EDGE_REVERSED = 8u, EDGE_FOLLOWS = 16u, EDGE_HARD = 32u,
           EDGE_SEAM = 64u, EDGE_BORDER = 128u, EDGE_PINNED = 256u;

bool uses(uint remedy) {
#if defined(TESS_DEFAULT_SHAPE)
    return true;
#else
    return (u_remedies_off & remedy) == 0u;
#endif
}

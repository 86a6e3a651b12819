// What tess_port_fill_constants() writes. The layout is the same in std140 and in a cbuffer.
//
// The port_*.glsl files other than port_vulkan.glsl are both GLSL and HLSL, by the rules at the top
// of surface_math.glsl. They read the resources that port_vulkan.glsl and port.hlsl declare.
struct TessConstants {
    vec4 mesh_to_clip[4];     // columns, like the next
    vec4 mesh_to_lod_view[4]; // as tess_error_depth() wants it
    vec4 cull_planes[6];      // in the mesh's coordinates; unit normals point into the frustum
    vec4 normal_to_world[3], light;
    float pixel_error, pixels, error_unit, axis; // these six make a TessErrorView
    float near_w, corner_cosine, level, mip_pixels;
    float scale, reach, curvature;
    uint surface;
    uint patch_start, corner_start, flags, remedies_off; // the starts are within the table
};

#define TESS_PORT_HAS_NEIGHBOURS 1u
#define TESS_PORT_HAS_LAYERS 2u
#define TESS_PORT_HAS_MASK 4u
#define TESS_PORT_UNIFORM 8u
#define TESS_PORT_CULL 16u
#define TESS_FLAG(flag) ((constants.flags & (flag)) != 0u)

#define TESS_SURFACE_PN_AEN 0u
#define TESS_SURFACE_PN 1u
#define TESS_SURFACE_PHONG 2u
#define TESS_SURFACE_FLAT 3u

#define TESS_REMEDY_CURVE 1u
#define TESS_REMEDY_ARITHMETIC 2u
#define TESS_REMEDY_HEIGHT 4u
#define TESS_REMEDY_DIRECTION 8u
#define TESS_REMEDY_FACTOR 16u

// Other surfaces and missing remedies are for comparing and checking. A game leaves them out.
#if defined(TESS_DEFAULT_SHAPE)
#define TESS_SURFACE TESS_SURFACE_PN_AEN
#define TESS_USES(remedy) true
#else
#define TESS_SURFACE constants.surface
#define TESS_USES(remedy) ((constants.remedies_off & (remedy)) == 0u)
#endif

#define TESS_SPACING_EQUAL 1
#define TESS_SPACING_FRACTIONAL_ODD 2
#define TESS_SPACING_FRACTIONAL_EVEN 3
#if !defined(TESS_SPACING)
#define TESS_SPACING TESS_SPACING_FRACTIONAL_ODD
#endif

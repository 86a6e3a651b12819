// The reference stages in HLSL, for shader model 5: vertex_main, hull_main, domain_main and
// pixel_main. See tesskit-ports(7).
//
// No Direct3D compiler has seen this file. It is compiled by glslang and checked on Vulkan.

// The included files use GLSL's names.
#define vec2 float2
#define vec3 float3
#define vec4 float4
#define ivec2 int2
#define ivec3 int3
#define ivec4 int4
#define uvec2 uint2
#define uvec3 uint3
#define uvec4 uint4
#define dFdx ddx
#define dFdy ddy
#define fract frac
#define inversesqrt rsqrt
#define uintBitsToFloat asfloat
#define TESS_SEMANTIC(name) : name

#include "port_constants.glsl"

// No two registers have one number, so that in Vulkan they are the bindings of port_vulkan.glsl.
cbuffer Constants : register(b0) {
    TessConstants constants;
};
StructuredBuffer<uint4> tess_vertices : register(t1);
StructuredBuffer<uint4> tess_table : register(t2);
Texture2DArray<float4> heights : register(t3);
SamplerState height_sampler : register(s4);

float tess_load_height(int3 at) {
    return heights.Load(int4(at, 0)).r;
}

float4 tess_gather_heights(float3 at) {
    return heights.Gather(height_sampler, at);
}

float tess_filter_heights(float3 at, float mip) {
    return heights.SampleLevel(height_sampler, at, mip).r;
}

#include "port_control.glsl"
#include "port_evaluation.glsl"
#include "port_shading.glsl"

// A patch is drawn as one vertex, a tess_port_patch, whose number finds the rest in the table.
struct PatchVertex {
    uint2 numbers : NUMBERS;
};

struct PatchConstants {
    float edges[3] : SV_TessFactor;
    float inner : SV_InsideTessFactor;
    float3 centre_offset : CENTRE_OFFSET;
    uint3 numbers : NUMBERS;
};

// The first three make a tess_sample, for a capture. Vectors are in the mesh's coordinates.
struct SurfaceVertex {
    float3 position : MESH_POSITION;
    float3 coord : COORD;
    nointerpolation uint2 numbers : NUMBERS;
    float3 base : BASE;
    float3 normal : NORMAL;
    float3 direction : DIRECTION;
    float3 uv_mask : UV_MASK;
    float4 tangent : TANGENT;
    float4 clip_position : SV_Position;
};

PatchVertex vertex_main(PatchVertex stored) {
    return stored;
}

// It works the edges out again, because glslang 12 fills an OutputPatch here from uninitialised
// inputs. With another compiler, you may take them from one.
PatchConstants hull_constants(InputPatch<PatchVertex, 1> stored) {
    uint2 numbers = stored[0].numbers;
    TessCorner a = tess_control_corner(numbers, 0u), b = tess_control_corner(numbers, 1u),
               c = tess_control_corner(numbers, 2u);
    TessWhole whole = tess_control_whole(numbers, a, b, c);
    float4 factors = tess_control_factors(numbers, a, b, c);
    PatchConstants made;
    made.edges[0] = factors.x;
    made.edges[1] = factors.y;
    made.edges[2] = factors.z;
    made.inner = factors.w;
    made.centre_offset = whole.centre_offset;
    made.numbers = whole.numbers;
    return made;
}

// triangle_cw keeps the patch's own winding.
[domain("tri")]
#if TESS_SPACING == TESS_SPACING_EQUAL
[partitioning("integer")]
#elif TESS_SPACING == TESS_SPACING_FRACTIONAL_ODD
[partitioning("fractional_odd")]
#else
[partitioning("fractional_even")]
#endif
[outputtopology("triangle_cw")]
[outputcontrolpoints(3)]
[patchconstantfunc("hull_constants")]
TessCorner hull_main(InputPatch<PatchVertex, 1> stored, uint i : SV_OutputControlPointID) {
    return tess_control_corner(stored[0].numbers, i);
}

[domain("tri")]
SurfaceVertex domain_main(const OutputPatch<TessCorner, 3> corners, PatchConstants shared_values,
                          float3 at : SV_DomainLocation) {
    TessWhole whole;
    whole.centre_offset = shared_values.centre_offset;
    whole.numbers = shared_values.numbers;
    TessPoint made = tess_evaluate(whole, corners[0], corners[1], corners[2],
                                   corners[tess_boundary_edge(at)], at);
    SurfaceVertex vertex;
    vertex.position = made.position;
    vertex.coord = at;
    vertex.numbers = whole.numbers.xy;
    vertex.base = made.base;
    vertex.normal = made.normal;
    vertex.direction = made.direction;
    vertex.uv_mask = made.uv_mask;
    vertex.tangent = made.tangent;
    vertex.clip_position = tess_transform(constants.mesh_to_clip, made.position);
    return vertex;
}

float4 pixel_main(SurfaceVertex at) : SV_Target {
    return tess_clay(tess_relief_normal(at.numbers, at.base, at.normal, at.direction, at.uv_mask));
}

#include "tests/opensubdiv/limit_surface.h"

#include <array>
#include <memory>
#include <opensubdiv/far/primvarRefiner.h>
#include <opensubdiv/far/topologyDescriptor.h>
#include <vector>

namespace {

namespace Far = OpenSubdiv::Far;
using Options = OpenSubdiv::Sdc::Options;
using Factory = Far::TopologyRefinerFactory<Far::TopologyDescriptor>;

class Value {
  public:
    Value(float x = 0, float y = 0, float z = 0) : parts{x, y, z} {
    }
    void Clear() {
        parts = {};
    }
    void AddWithWeight(const Value &other, float weight) {
        for (int i = 0; i < 3; i++) parts[i] += other.parts[i] * weight;
    }
    float operator[](int i) const {
        return parts[i % 3];
    }

  private:
    std::array<float, 3> parts;
};

Far::TopologyRefiner *refiner_of(const polygon_cage &cage, int uv_rule, bool keep_corners) {
    std::vector<int> edges, corners;
    std::vector<float> edge_weights, corner_weights;
    for (int i = 0; i < cage.crease_count; i++) {
        bool corner = cage.creases[i][0] == cage.creases[i][1];
        (corner ? corner_weights : edge_weights).push_back(cage.sharpness[i]);
        (corner ? corners : edges).push_back(cage.creases[i][0]);
        if (!corner) edges.push_back(cage.creases[i][1]);
    }
    Far::TopologyDescriptor::FVarChannel uvs;
    uvs.numValues = cage.uv_count;
    uvs.valueIndices = cage.corner_uvs;
    Far::TopologyDescriptor mesh;
    mesh.numVertices = cage.point_count;
    mesh.numFaces = cage.face_count;
    mesh.numVertsPerFace = cage.face_sizes;
    mesh.vertIndicesPerFace = cage.corner_points;
    mesh.numCreases = static_cast<int>(edge_weights.size());
    mesh.creaseVertexIndexPairs = edges.data();
    mesh.creaseWeights = edge_weights.data();
    mesh.numCorners = static_cast<int>(corners.size());
    mesh.cornerVertexIndices = corners.data();
    mesh.cornerWeights = corner_weights.data();
    mesh.numFVarChannels = 1;
    mesh.fvarChannels = &uvs;

    const Options::FVarLinearInterpolation rules[] = {Options::FVAR_LINEAR_ALL,
                                                      Options::FVAR_LINEAR_BOUNDARIES,
                                                      Options::FVAR_LINEAR_CORNERS_ONLY};
    Options options;
    options.SetFVarLinearInterpolation(rules[uv_rule]);
    options.SetVtxBoundaryInterpolation(keep_corners ? Options::VTX_BOUNDARY_EDGE_AND_CORNER
                                                     : Options::VTX_BOUNDARY_EDGE_ONLY);
    return Factory::Create(mesh, Factory::Options(OpenSubdiv::Sdc::SCHEME_CATMARK, options));
}

} // namespace

size_t sample_limit_surface(limit_sample *samples, const polygon_cage *cage, int level, int uv_rule,
                            bool keep_corners) {
    std::unique_ptr<Far::TopologyRefiner> refiner(refiner_of(*cage, uv_rule, keep_corners));
    Far::TopologyRefiner::UniformOptions uniform(level);
    uniform.fullTopologyInLastLevel = true;
    refiner->RefineUniform(uniform);

    std::vector<Value> points(cage->point_count), uvs(cage->uv_count);
    for (int i = 0; i < cage->point_count; i++)
        points[i] = Value(cage->points[i][0], cage->points[i][1], cage->points[i][2]);
    for (int i = 0; i < cage->uv_count; i++) uvs[i] = Value(cage->uvs[i][0], cage->uvs[i][1]);
    Far::PrimvarRefiner interpolator(*refiner);
    for (int step = 1; step <= level; step++) {
        std::vector<Value> finer_points(refiner->GetLevel(step).GetNumVertices());
        std::vector<Value> finer_uvs(refiner->GetLevel(step).GetNumFVarValues());
        interpolator.Interpolate(step, points, finer_points);
        interpolator.InterpolateFaceVarying(step, uvs, finer_uvs);
        points.swap(finer_points);
        uvs.swap(finer_uvs);
    }
    std::vector<Value> limit(points.size()), du(points.size()), dv(points.size()),
        limit_uvs(uvs.size());
    interpolator.Limit(points, limit, du, dv);
    interpolator.LimitFaceVarying(uvs, limit_uvs);

    const Far::TopologyLevel &last = refiner->GetLevel(level);
    size_t count = 0;
    for (int corner = 0; corner < 4 * last.GetNumFaces(); corner++) {
        int point = last.GetFaceVertices(corner / 4)[corner % 4];
        const Value &uv = limit_uvs[last.GetFaceFVarValues(corner / 4)[corner % 4]];
        limit_sample &sample = samples[count++];
        for (int i = 0; i < 3; i++) {
            sample.position[i] = limit[point][i];
            sample.normal[i] =
                du[point][i + 1] * dv[point][i + 2] - du[point][i + 2] * dv[point][i + 1];
        }
        sample.uv[0] = uv[0];
        sample.uv[1] = uv[1];
    }
    return count;
}

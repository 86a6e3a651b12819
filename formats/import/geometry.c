#include "formats/import/geometry.h"

#include "base/texels.h"
#include "formats/import/bind_pose.h"
#include "formats/import/polygon.h"
#include "formats/import/vertex_colors.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

/* Renumbers the indices so that they leave no vertex out. */
static void drop_unused_vertices(tess_mesh_part *part, uint32_t *numbers) {
    for (size_t i = 0; i < 3 * part->triangle_count; i++) numbers[part->indices[i]] = 1;
    for (uint32_t vertex = 0; vertex < part->source->mNumVertices; vertex++) {
        if (!numbers[vertex]) continue;
        numbers[vertex] = (uint32_t)part->vertex_count;
        part->vertices[part->vertex_count++] = vertex;
    }
    if (part->vertex_count == part->source->mNumVertices) return;
    for (size_t i = 0; i < 3 * part->triangle_count; i++)
        part->indices[i] = numbers[part->indices[i]];
}

static void add_difference(struct aiVector3D *sum, const struct aiVector3D *target,
                           const struct aiVector3D *base, float weight) {
    sum->x += weight * (target->x - base->x);
    sum->y += weight * (target->y - base->y);
    sum->z += weight * (target->z - base->z);
}

/* Gives the mesh the shape that the file shows. Of other formats, Assimp has no usable weights. */
static void apply_morph_weights(tess_reader *reader, struct aiMesh *mesh) {
    bool has_weights = reader->format == TESS_MESH_GLTF || reader->format == TESS_MESH_FBX;
    tess_drop(reader, "morph targets%s", has_weights ? " (their default weights are applied)" : "");
    for (unsigned v = 0; has_weights && mesh->mVertices && v < mesh->mNumVertices; v++) {
        struct aiVector3D position = mesh->mVertices[v];
        struct aiVector3D normal = mesh->mNormals ? mesh->mNormals[v] : position;
        for (unsigned i = 0; i < mesh->mNumAnimMeshes; i++) {
            const struct aiAnimMesh *target = mesh->mAnimMeshes[i];
            if (!target || target->mWeight == 0 || target->mNumVertices != mesh->mNumVertices)
                continue;
            if (target->mVertices)
                add_difference(&mesh->mVertices[v], &target->mVertices[v], &position,
                               target->mWeight);
            if (target->mNormals && mesh->mNormals)
                add_difference(&mesh->mNormals[v], &target->mNormals[v], &normal, target->mWeight);
        }
    }
}

static bool make_part(tess_reader *reader, tess_mesh_part *part, struct aiMesh *mesh,
                      tess_geometry_stats *found) {
    part->source = mesh;
    size_t face_count = mesh->mFaces && mesh->mVertices ? mesh->mNumFaces : 0;
    for (const struct aiFace *face = mesh->mFaces; face_count && face < mesh->mFaces + face_count;
         face++) {
        if (face->mNumIndices >= 3) part->triangle_count += face->mNumIndices - 2;
        found->points_and_lines += face->mNumIndices < 3;
        found->polygons += face->mNumIndices > 3;
    }
    if (!face_count) found->points_and_lines += mesh->mNumVertices;
    if (!part->triangle_count) return true;
    if (mesh->mNumAnimMeshes) apply_morph_weights(reader, mesh);
    if (!tess_check_triangle_count(part->triangle_count, 0, &reader->error)) return false;
    uint32_t *out = part->indices = TESS_NEW(&reader->pool, uint32_t, 3 * part->triangle_count);
    uint32_t *numbers = TESS_ZEROED(&reader->pool, uint32_t, mesh->mNumVertices);
    part->vertices = TESS_NEW(&reader->pool, uint32_t, mesh->mNumVertices);
    uint32_t *polygon = part->polygons = TESS_NEW(&reader->pool, uint32_t, part->triangle_count);
    if (!out || !numbers || !part->vertices || !polygon) return tess_fail_memory(&reader->error);
    for (const struct aiFace *face = mesh->mFaces; face < mesh->mFaces + face_count; face++) {
        if (face->mNumIndices < 3) continue;
        for (unsigned i = 0; i < face->mNumIndices; i++)
            if (face->mIndices[i] >= mesh->mNumVertices)
                return tess_fail_damaged(reader, "a face has a vertex that does not exist");
        if (face->mNumIndices == 3) memcpy(out, face->mIndices, 3 * sizeof *out);
        else tess_split_polygon(out, face->mIndices, face->mNumIndices, &mesh->mVertices->x);
        out += 3 * (size_t)(face->mNumIndices - 2);
        uint32_t first = (uint32_t)(polygon - part->polygons);
        for (unsigned i = 2; i < face->mNumIndices; i++) *polygon++ = first;
    }
    drop_unused_vertices(part, numbers);
    tess_pool_release(&reader->pool, numbers);
    return true;
}

static const struct aiVector3D *uvs_of(const tess_reader *reader,
                                       const tess_mesh_instance *instance) {
    const struct aiMesh *mesh = instance->part->source;
    uint32_t set = tess_uv_set_of(&reader->scene.materials[instance->material]);
    if (reader->options->uv_set_chosen) set = reader->options->uv_set;
    const struct aiVector3D *uvs =
        set < AI_MAX_NUMBER_OF_TEXTURECOORDS ? mesh->mTextureCoords[set] : NULL;
    return uvs || reader->options->uv_set_chosen ? uvs : mesh->mTextureCoords[0];
}

static bool add_instance(tess_reader *reader, size_t *capacity, const tess_mesh_part *part,
                         uint32_t node, uint32_t material, tess_geometry_stats *found) {
    tess_scene *scene = &reader->scene;
    reader->instances = tess_pool_reserve(&reader->pool, reader->instances, capacity,
                                          reader->instance_count + 1, sizeof *reader->instances);
    if (!reader->instances) return tess_fail_memory(&reader->error);
    if (material >= scene->material_count)
        return tess_fail_damaged(reader, "a mesh has a material that does not exist");
    const tess_scene_node *holder = &reader->nodes[node];
    tess_mesh_instance *instance = &reader->instances[reader->instance_count++];
    *instance = (tess_mesh_instance){
        part, node, material, scene->vertex_count, scene->triangle_count, holder->world};
    if (holder->geometric) instance->world = tess_affine_product(&holder->world, holder->geometric);
    scene->vertex_count += part->vertex_count;
    scene->triangle_count += part->triangle_count;
    found->has_normals |= part->source->mNormals && !reader->options->no_normals;
    found->has_uvs |= uvs_of(reader, instance) != NULL;
    found->has_colors |= part->source->mColors[0] && tess_wants_vertex_colors(reader->options);
    if (part->source->mColors[1]) tess_drop(reader, "further sets of vertex colours");
    for (uint32_t set = found->uv_sets; set < AI_MAX_NUMBER_OF_TEXTURECOORDS; set++)
        if (part->source->mTextureCoords[set]) found->uv_sets = set + 1;
    return tess_check_triangle_count(scene->triangle_count, 0, &reader->error);
}

static bool list_instances(tess_reader *reader, tess_geometry_stats *found) {
    const struct aiScene *source = reader->source;
    tess_mesh_part *parts = TESS_ZEROED(&reader->pool, tess_mesh_part, source->mNumMeshes);
    if (!parts) return tess_fail_memory(&reader->error);
    size_t capacity = 0;
    for (uint32_t node = 0; node < reader->node_count; node++) {
        const struct aiNode *holder = reader->nodes[node].source;
        const uint32_t *materials = reader->nodes[node].materials;
        for (unsigned i = 0; i < holder->mNumMeshes && !reader->nodes[node].left_out; i++) {
            unsigned mesh = holder->mMeshes[i];
            if (mesh >= source->mNumMeshes || !source->mMeshes[mesh])
                return tess_fail_damaged(reader, "a node has a mesh that does not exist");
            tess_mesh_part *part = &parts[mesh];
            if (!part->source && !make_part(reader, part, source->mMeshes[mesh], found))
                return false;
            if (reader->mesh_creases) part->creases = &reader->mesh_creases[mesh];
            uint32_t material = materials ? materials[i] : part->source->mMaterialIndex;
            if (part->triangle_count &&
                !add_instance(reader, &capacity, part, node, material, found))
                return false;
        }
    }
    return tess_check_triangle_count(reader->scene.triangle_count, found->points_and_lines,
                                     &reader->error);
}

static bool is_finite(struct aiVector3D a) {
    return v3_finite((v3){a.x, a.y, a.z});
}

static bool place_positions(tess_reader *reader, const tess_mesh_instance *instance) {
    const tess_mesh_part *part = instance->part;
    const tess_affine *world = &instance->world;
    float *out = reader->scene.positions + 3 * instance->first_vertex;
    for (size_t i = 0; i < part->vertex_count; i++) {
        struct aiVector3D local = part->source->mVertices[part->vertices[i]];
        double p[3];
        tess_affine_apply(p, world, local);
        for (int axis = 0; axis < 3; axis++) {
            if (!(fabs(p[axis]) <= (double)FLT_MAX))
                return tess_fail(&reader->error, TESS_ERROR_INPUT,
                                 "the vertex at (%g, %g, %g) is not finite (NaN or infinite)%s; "
                                 "repair the mesh and export it again",
                                 (double)local.x, (double)local.y, (double)local.z,
                                 is_finite(local) ? " once its node moves it" : "");
            *out++ = (float)p[axis];
        }
    }
    return true;
}

/* A normal without a direction becomes zero, which asks for a generated one. */
static void place_normals(const tess_reader *reader, const tess_mesh_instance *instance,
                          bool mirrored) {
    const tess_mesh_part *part = instance->part;
    const tess_affine *world = &instance->world;
    tess_affine cofactors = tess_affine_cofactors(world);
    tess_affine identity = tess_affine_identity();
    bool turned = !tess_affine_equal(&cofactors, &identity) || mirrored;
    float *out = reader->scene.normals + 3 * instance->first_vertex;
    for (size_t i = 0; i < part->vertex_count; i++, out += 3) {
        struct aiVector3D local = part->source->mNormals[part->vertices[i]];
        if (!is_finite(local)) continue;
        if (!turned) {
            memcpy(out, &local, sizeof local);
            continue;
        }
        double n[3];
        tess_affine_apply(n, &cofactors, local);
        double length = sqrt(n[0] * n[0] + n[1] * n[1] + n[2] * n[2]);
        for (int axis = 0; axis < 3 && length > 0 && isfinite(length); axis++)
            out[axis] = (float)(n[axis] / (mirrored ? -length : length));
    }
}

static void place_uvs(const tess_reader *reader, const tess_mesh_instance *instance,
                      tess_geometry_stats *found) {
    const tess_mesh_part *part = instance->part;
    const struct aiVector3D *uvs = uvs_of(reader, instance);
    bool *lacks = reader->scene.lacks_uvs + instance->first_triangle;
    if (!uvs) {
        memset(lacks, true, part->triangle_count);
        return;
    }
    float *out = reader->scene.uvs + 2 * instance->first_vertex;
    bool all_finite = true;
    for (size_t i = 0; i < part->vertex_count; i++) {
        const struct aiVector3D *uv = &uvs[part->vertices[i]];
        if (isfinite(uv->x) && isfinite(uv->y)) memcpy(out + 2 * i, uv, 2 * sizeof *out);
        else all_finite = false;
    }
    const tess_scene_material *material = &reader->scene.materials[instance->material];
    for (size_t i = 0; material->uvs_are_quantized && i < part->vertex_count; i++)
        tess_sampler_apply(out + 2 * i, &material->dequantization,
                           (float[]){out[2 * i], out[2 * i + 1]});
    for (size_t triangle = 0; !all_finite && triangle < part->triangle_count; triangle++) {
        bool finite = true;
        for (size_t corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
            const struct aiVector3D *uv = &uvs[part->vertices[part->indices[corner]]];
            finite &= isfinite(uv->x) && isfinite(uv->y);
        }
        lacks[triangle] = !finite;
        found->bad_uvs += !finite;
    }
}

/* Some importers leave alpha at zero where the file has none. */
static void place_colors(const tess_scene *scene, const tess_mesh_instance *instance) {
    const tess_mesh_part *part = instance->part;
    const struct aiColor4D *colors = part->source->mColors[0];
    bool has_alpha = false;
    for (size_t i = 0; i < part->source->mNumVertices; i++) has_alpha |= colors[i].a > 0;
    for (size_t i = 0; i < part->vertex_count; i++)
        memcpy(scene->colors + 4 * (instance->first_vertex + i), &colors[part->vertices[i]],
               (has_alpha ? 4 : 3) * sizeof(float));
}

static int compare_vertices(const void *a, const void *b) {
    return (*(const uint32_t *)a > *(const uint32_t *)b) -
           (*(const uint32_t *)a < *(const uint32_t *)b);
}

static void place_creases(tess_reader *reader, const tess_mesh_instance *instance) {
    const tess_mesh_part *part = instance->part;
    for (size_t i = 0; i < part->creases->count; i++) {
        const tess_crease *crease = &part->creases->items[i];
        uint32_t ends[2], found = 0;
        for (int end = 0; end < 2; end++) {
            const uint32_t *at = bsearch(&crease->vertices[end], part->vertices, part->vertex_count,
                                         sizeof *at, compare_vertices);
            if (at)
                ends[found++] = (uint32_t)(instance->first_vertex + (size_t)(at - part->vertices));
        }
        if (found == 2)
            tess_add_crease(&reader->scene.creases, &reader->pool, ends[0], ends[1],
                            crease->sharpness);
    }
}

static bool place_instance(tess_reader *reader, const tess_mesh_instance *instance,
                           tess_geometry_stats *found) {
    const tess_mesh_part *part = instance->part;
    tess_scene *scene = &reader->scene;
    bool mirrored = tess_affine_determinant(&instance->world) < 0;
    if (!place_positions(reader, instance)) return false;
    if (scene->normals && part->source->mNormals) place_normals(reader, instance, mirrored);
    place_uvs(reader, instance, found);
    if (part->creases) place_creases(reader, instance);
    if (scene->colors && part->source->mColors[0]) place_colors(scene, instance);
    uint32_t first = (uint32_t)instance->first_vertex;
    for (size_t i = 0; i < part->triangle_count; i++) {
        const uint32_t *corners = part->indices + 3 * i;
        uint32_t *out = scene->indices + 3 * (instance->first_triangle + i);
        out[0] = first + corners[0];
        out[1] = first + corners[mirrored ? 2 : 1];
        out[2] = first + corners[mirrored ? 1 : 2];
        scene->triangle_materials[instance->first_triangle + i] = (uint16_t)instance->material;
        if (scene->triangle_polygons)
            scene->triangle_polygons[instance->first_triangle + i] =
                (uint32_t)instance->first_triangle + part->polygons[i];
    }
    return true;
}

bool tess_read_geometry(tess_reader *reader) {
    tess_geometry_stats found = {0};
    if (!list_instances(reader, &found) || !tess_find_bind_pose(reader) ||
        !tess_allocate_geometry(reader, &found))
        return false;
    for (size_t i = 0; i < reader->instance_count; i++)
        if (!place_instance(reader, &reader->instances[i], &found)) return false;
    tess_report_geometry(reader, &found);
    return true;
}

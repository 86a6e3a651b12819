#include "formats/import/fbx_materials.h"

#include "base/vec.h"
#include "formats/import/base64.h"

static const double RADIANS_PER_DEGREE = 3.14159265358979323846 / 180;
enum { MAX_GLOSSINESS = 1, MAX_ROUGHNESS = 2 }; /* of useGlossiness, in 3ds Max */

/* Properties by the last part of their names, as in "3dsMax|Parameters|displacement_map". Where two
 * fill one slot, the first here wins. */
static const struct {
    const char *property;
    tess_slot slot;
} SLOTS[] = {
    {"displacementcolor", TESS_SLOT_HEIGHT},
    {"displacement_map", TESS_SLOT_HEIGHT},
    {"displacement", TESS_SLOT_HEIGHT},
    {"displacementshader", TESS_SLOT_HEIGHT},
    {"displacementfactor", TESS_SLOT_HEIGHT},
    {"texmap_displacement", TESS_SLOT_HEIGHT},
    {"tex_displacement_map", TESS_SLOT_HEIGHT},
    {"tex_height_map", TESS_SLOT_HEIGHT},
    {"bump", TESS_SLOT_BUMP},
    {"normalmap", TESS_SLOT_NORMAL},
    {"normaltexture", TESS_SLOT_NORMAL},
    {"normalcamera", TESS_SLOT_NORMAL},
    {"tex_normal_map", TESS_SLOT_NORMAL},
    {"norm_map", TESS_SLOT_NORMAL},
    {"bump_map", TESS_SLOT_NORMAL},
    {"base_color_map", TESS_SLOT_COLOR},
    {"basecolor", TESS_SLOT_COLOR},
    {"tex_color_map", TESS_SLOT_COLOR},
    {"diffusecolor", TESS_SLOT_COLOR},
    {"diffusetexture", TESS_SLOT_COLOR},
    {"cutout_map", TESS_SLOT_OPACITY},
    {"opacity_map", TESS_SLOT_OPACITY},
    {"opacity", TESS_SLOT_OPACITY},
    {"transparentcolor", TESS_SLOT_OPACITY},
    {"transparencyfactor", TESS_SLOT_OPACITY},
    {"roughness_map", TESS_SLOT_ROUGHNESS},
    {"specularroughness", TESS_SLOT_ROUGHNESS},
    {"tex_roughness_map", TESS_SLOT_ROUGHNESS},
    {"glossiness_map", TESS_SLOT_ROUGHNESS},
    {"shininessexponent", TESS_SLOT_ROUGHNESS},
    {"metalness_map", TESS_SLOT_METALNESS},
    {"metalness", TESS_SLOT_METALNESS},
    {"tex_metallic_map", TESS_SLOT_METALNESS},
    {"reflectionfactor", TESS_SLOT_METALNESS},
    {"ao_map", TESS_SLOT_OCCLUSION},
    {"tex_ao_map", TESS_SLOT_OCCLUSION},
    {"emit_color_map", TESS_SLOT_EMISSION},
    {"emissioncolor", TESS_SLOT_EMISSION},
    {"tex_emissive_map", TESS_SLOT_EMISSION},
    {"emissivecolor", TESS_SLOT_EMISSION},
    {"emission_map", TESS_SLOT_EMISSION},
    {"emissivefactor", TESS_SLOT_EMISSION},
};

typedef struct material_reader {
    const tess_fbx_materials *materials;
    const tess_fbx_object *source, *geometry;
    tess_scene_material *out;
} material_reader;

static tess_span last_part(tess_span name) {
    const char *at = name.end;
    while (at > name.at && at[-1] != '|') at--;
    return (tess_span){at, name.end};
}

/* A property of a physical material, which has its program's name in front. */
static const tess_fbx_record *physical(const tess_fbx_object *material, const char *name) {
    for (const tess_fbx_record *p = material->properties ? material->properties->first_child : NULL;
         p; p = p->next) {
        tess_span whole = tess_fbx_string(p, 0), part = last_part(whole);
        if (part.at > whole.at && tess_span_is(part, name)) return p;
    }
    return NULL;
}

static double physical_scalar(const tess_fbx_object *material, const char *name, double fallback) {
    return tess_fbx_number(physical(material, name), TESS_FBX_FIRST_VALUE, fallback);
}

static bool read_color(float color[3], const tess_fbx_record *property, double factor) {
    if (isnan(tess_fbx_number(property, TESS_FBX_FIRST_VALUE + 2, NAN))) return false;
    for (size_t i = 0; i < 3; i++)
        color[i] = (float)tess_fbx_number(property, TESS_FBX_FIRST_VALUE + i, 0) * (float)factor;
    return true;
}

static bool roughness_is_inverted(const tess_fbx_object *material) {
    return physical_scalar(material, "roughness_inv", 0) != 0 ||
           physical_scalar(material, "useglossiness", 0) == MAX_GLOSSINESS;
}

/* Blender writes its roughness r as the exponent 100 (1 - r)^2. */
static float roughness_of(const material_reader *r) {
    const tess_fbx_object *m = r->source;
    double value =
        physical_scalar(m, "specularroughness",
                        physical_scalar(m, "roughness", physical_scalar(m, "glossiness", NAN)));
    if (!isnan(value)) return (float)(roughness_is_inverted(m) ? 1 - value : value);
    if (tess_span_is(tess_fbx_string(tess_fbx_child(m->record, "shadingmodel"), 0), "lambert"))
        return 1;
    value = tess_fbx_scalar(m, "shininessexponent", tess_fbx_scalar(m, "shininess", NAN));
    if (!(value >= 0)) return r->out->pbr.roughness;
    return r->materials->fbx->from_blender ? (float)(1 - sqrt(value) / 10)
                                           : tess_roughness_of_shininess((float)value);
}

static void read_emission(const material_reader *r) {
    const tess_fbx_object *m = r->source;
    const tess_fbx_record *color = physical(m, "emit_color");
    if (!color) color = physical(m, "emissioncolor");
    if (!color) color = physical(m, "emissive");
    double strength =
        color ? physical_scalar(m, "emission", physical_scalar(m, "emissive_intensity", 1))
              : tess_fbx_scalar(m, "emissivefactor", 1);
    read_color(r->out->pbr.emission, color ? color : tess_fbx_property(m, "emissivecolor"),
               strength);
    for (int i = 0; i < 3 && strength > 0; i++) r->out->mapped_emission[i] = (float)strength;
}

static float opacity_of(const tess_fbx_object *material) {
    tess_fbx_object own = {.properties = material->properties};
    double opacity = physical_scalar(material, "opacity", tess_fbx_scalar(&own, "opacity", NAN)),
           color[3];
    if (!isnan(opacity)) return (float)opacity;
    tess_fbx_vector(color, material, "transparentcolor", 0);
    double factor = fmin(fabs(tess_fbx_scalar(material, "transparencyfactor", 0)), 1);
    return (float)(1 - factor * (color[0] + color[1] + color[2]) / 3);
}

static void read_factors(const material_reader *r) {
    const tess_fbx_object *m = r->source;
    tess_scene_material *out = r->out;
    if (read_color(out->color, physical(m, "base_color"), 1) ||
        read_color(out->color, physical(m, "basecolor"), 1) ||
        read_color(out->color, tess_fbx_property(m, "diffusecolor"),
                   tess_fbx_scalar(m, "diffusefactor", 1)))
        out->color[3] = 1;
    if (!out->maps[TESS_SLOT_OPACITY].name) tess_set_opacity(out, opacity_of(m));
    out->pbr.roughness = roughness_of(r);
    double classic =
        r->materials->fbx->from_blender ? tess_fbx_scalar(m, "reflectionfactor", 0) : 0;
    out->pbr.metalness =
        (float)physical_scalar(m, "metalness", physical_scalar(m, "metallic", classic));
    read_emission(r);
}

static const char *file_name_of(tess_pool *pool, const tess_fbx_object *object) {
    tess_span name = tess_fbx_string(tess_fbx_child(object->record, "relativefilename"), 0);
    if (!tess_span_length(name))
        name = tess_fbx_string(tess_fbx_child(object->record, "filename"), 0);
    return tess_span_text(pool, name);
}

/* Of several videos for one file, only one holds the content. */
static uint32_t find_embedded(const tess_fbx_materials *materials, const tess_fbx_object *texture,
                              const char *name) {
    const tess_scene *scene = &materials->reader->scene;
    const tess_fbx_object *video = tess_fbx_first(texture, "video", NULL);
    if (video && video->derived)
        return (uint32_t)((tess_embedded *)video->derived - scene->embedded) + 1;
    return tess_find_embedded(materials->embedded_names, scene->embedded_count, name);
}

static uint32_t uv_set_of(const tess_fbx_object *texture, const tess_fbx_object *geometry) {
    tess_span wanted = tess_fbx_string(tess_fbx_property(texture, "uvset"), TESS_FBX_FIRST_VALUE);
    size_t length = tess_span_length(wanted);
    for (const tess_fbx_record *layer = geometry ? geometry->record->first_child : NULL; layer;
         layer = layer->next) {
        tess_span name = tess_fbx_string(tess_fbx_child(layer, "name"), 0);
        double set = tess_fbx_number(layer, 0, 0);
        if (tess_span_is(layer->name, "layerelementuv") && length &&
            tess_span_length(name) == length && memcmp(name.at, wanted.at, length) == 0 &&
            set >= 0 && set < AI_MAX_NUMBER_OF_TEXTURECOORDS)
            return (uint32_t)set;
    }
    return 0;
}

/* Exporters leave out a wrap mode that is the default. */
static void read_placement(tess_reader *reader, tess_map_reference *map,
                           const tess_fbx_object *texture) {
    const tess_fbx_object own = {.properties = texture->properties};
    float scale[2], offset[2];
    for (size_t axis = 0; axis < 2; axis++) {
        const char *wrap = axis ? "wrapmodev" : "wrapmodeu";
        map->sampler.wrap[axis] =
            tess_fbx_scalar(texture, wrap, 0) == 1 ? TESS_WRAP_CLAMP : TESS_WRAP_REPEAT;
        map->wrap_stated[axis] =
            tess_fbx_property(&own, wrap) || map->sampler.wrap[axis] == TESS_WRAP_CLAMP;
        double old_scale =
            tess_fbx_number(tess_fbx_child(texture->record, "modeluvscaling"), axis, 1);
        double old_offset =
            tess_fbx_number(tess_fbx_child(texture->record, "modeluvtranslation"), axis, 0);
        scale[axis] = (float)tess_fbx_number(tess_fbx_property(&own, "scaling"),
                                             TESS_FBX_FIRST_VALUE + axis, old_scale);
        offset[axis] = (float)tess_fbx_number(tess_fbx_property(&own, "translation"),
                                              TESS_FBX_FIRST_VALUE + axis, old_offset);
    }
    double angles[3];
    tess_fbx_vector(angles, texture, "rotation", 0);
    tess_set_uv_transform(map, scale, angles[2] * RADIANS_PER_DEGREE, offset);
    if (angles[2] != 0) tess_warn_of_turned_map(reader, map);
}

/* 3ds Max switches a map by "NAME_on", and Maya's Stingray shader "TEX_NAME" by "use_NAME". */
static bool is_switched_on(const tess_fbx_object *material, const char *property) {
    char name[64];
    if (strncmp(property, "tex_", 4) == 0) snprintf(name, sizeof name, "use_%s", property + 4);
    else snprintf(name, sizeof name, "%s_on", property);
    return physical_scalar(material, name, 1) != 0;
}

static void read_slot_details(const material_reader *r, tess_map_reference *map,
                              const char *property) {
    bool from_blender = r->materials->fbx->from_blender;
    double strength = NAN;
    if (strcmp(property, "normalmap") == 0 && from_blender)
        strength = tess_fbx_scalar(r->source, "bumpfactor", NAN);
    if (strcmp(property, "norm_map") == 0)
        strength = physical_scalar(r->source, "bump_map_amt", NAN);
    map->has_strength = !isnan(strength);
    map->strength = map->has_strength ? (float)strength : 0;
    if (strcmp(property, "shininessexponent") == 0) map->is_gloss = !from_blender;
    if (strcmp(property, "roughness_map") == 0) map->is_gloss = roughness_is_inverted(r->source);
    if (strcmp(property, "glossiness_map") == 0)
        map->is_gloss = physical_scalar(r->source, "useglossiness", 0) != MAX_ROUGHNESS;
    map->gloss = 1;
    map->may_be_bump = strcmp(property, "bump_map") == 0 || strcmp(property, "normalcamera") == 0;
}

static void read_map(const material_reader *r, size_t row, const tess_fbx_object *texture) {
    tess_reader *reader = r->materials->reader;
    tess_map_reference *map = &r->out->maps[SLOTS[row].slot];
    if (tess_fbx_is(texture, "layeredtexture", NULL)) {
        if (texture->link_count > 1)
            tess_drop(reader, "all but the first layer of layered textures");
        texture = tess_fbx_first(texture, "texture", NULL);
    }
    if (!tess_fbx_is(texture, "texture", NULL)) return;
    const char *name = file_name_of(&reader->pool, texture);
    if (!name) return;
    uint32_t embedded = find_embedded(r->materials, texture, name);
    if (!*name && !embedded) {
        tess_drop(reader, "textures that name no file");
        return;
    }
    *map = (tess_map_reference){name, reader->path, embedded,
                                .uv_set = uv_set_of(texture, r->geometry)};
    read_placement(reader, map, texture);
    read_slot_details(r, map, SLOTS[row].property);
}

/* Only Blender puts its metalness into the classic reflection factor. */
static size_t row_for(const material_reader *r, const tess_fbx_link *link) {
    tess_span property = last_part(link->property);
    size_t row = 0;
    if (tess_span_is(property, "reflectionfactor") && !r->materials->fbx->from_blender)
        return TESS_COUNT(SLOTS);
    while (row < TESS_COUNT(SLOTS) && !tess_span_is(property, SLOTS[row].property)) row++;
    return row;
}

static void read_maps(const material_reader *r) {
    const tess_fbx_object *textures[TESS_COUNT(SLOTS)] = {0};
    for (const tess_fbx_link *link = r->source->links;
         link < r->source->links + r->source->link_count; link++) {
        if (!tess_fbx_is(link->source, "texture", NULL) &&
            !tess_fbx_is(link->source, "layeredtexture", NULL))
            continue;
        size_t row = row_for(r, link);
        tess_span name = last_part(link->property);
        /* 3ds Max connects each map a second time, as "mapM0" and so on. */
        bool is_alias = tess_span_length(name) > 4 && strncmp(name.at, "mapM", 4) == 0;
        if (row < TESS_COUNT(SLOTS)) textures[row] = link->source;
        else if (!is_alias)
            tess_drop(r->materials->reader, "the map in %.*s", (int)tess_span_length(name),
                      name.at);
    }
    for (size_t row = 0; row < TESS_COUNT(SLOTS); row++)
        if (textures[row] && !r->out->maps[SLOTS[row].slot].name &&
            is_switched_on(r->source, SLOTS[row].property))
            read_map(r, row, textures[row]);
}

uint32_t tess_fbx_use_material(tess_fbx_materials *materials, tess_fbx_object *material,
                               const tess_fbx_object *geometry) {
    tess_reader *reader = materials->reader;
    tess_scene *scene = &reader->scene;
    const tess_scene_material *known = material ? material->derived : materials->default_material;
    if (known) return (uint32_t)(known - scene->materials);
    size_t place = scene->material_count++;
    tess_scene_material *out = &scene->materials[place];
    *out = tess_scene_material_named(TESS_DEFAULT_MATERIAL);
    if (!material) {
        materials->default_material = out;
        return (uint32_t)place;
    }
    material->derived = out;
    out->name = *material->name ? tess_text_to_utf8(&reader->pool, material->name)
                                : tess_pool_format(&reader->pool, "material%zu", place);
    material_reader r = {materials, material, geometry, out};
    read_maps(&r);
    read_factors(&r);
    return (uint32_t)place;
}

/* A text file cuts the Base64 into several strings. */
static tess_bytes content_of(tess_pool *pool, const tess_fbx *fbx, const tess_fbx_object *video) {
    const tess_fbx_record *content = tess_fbx_child(video->record, "content");
    if (!content || !content->value_count) return (tess_bytes){0};
    tess_span first = content->values[0].bytes,
              last = content->values[content->value_count - 1].bytes;
    if (fbx->is_binary) return (tess_bytes){(uint8_t *)first.at, tess_span_length(first)};
    return tess_base64_decode(pool, (tess_span){first.at, last.end});
}

bool tess_fbx_begin_materials(tess_fbx_materials *materials, tess_reader *reader,
                              const tess_fbx *fbx) {
    tess_scene *scene = &reader->scene;
    tess_pool *pool = &reader->pool;
    size_t material_count = 1, video_count = 0;
    for (size_t i = 0; i < fbx->object_count; i++) {
        material_count += tess_fbx_is(&fbx->objects[i], "material", NULL);
        video_count += tess_fbx_is(&fbx->objects[i], "video", NULL);
    }
    *materials = (tess_fbx_materials){reader, fbx,
                                      .embedded_names = TESS_NEW(pool, const char *, video_count)};
    if (!tess_allocate_materials(reader, material_count, video_count)) return false;
    scene->material_count = scene->embedded_count = 0;
    for (tess_fbx_object *video = fbx->objects; video < fbx->objects + fbx->object_count; video++) {
        if (!tess_fbx_is(video, "video", NULL) || reader->options->geometry_only || pool->failed)
            continue;
        tess_bytes content = content_of(pool, fbx, video);
        if (!content.size) continue;
        video->derived = &scene->embedded[scene->embedded_count];
        materials->embedded_names[scene->embedded_count] = file_name_of(pool, video);
        scene->embedded[scene->embedded_count++] =
            (tess_embedded){.data = content.data, .size = content.size};
    }
    return !pool->failed || tess_fail_memory(&reader->error);
}

/* Turk, "The PLY Polygon File Format". Binary and little-endian, with float positions. */
#include "formats/export/ply.h"

#include "base/texels.h"

#include <assert.h>

static_assert(sizeof(tess_mesh_vertex) == 8 * sizeof(float), "vertices are written as they are");

static void write_header_start(FILE *stream) {
    fputs("ply\nformat binary_little_endian 1.0\n", stream);
}

typedef enum ply_content { POSITIONS, ATTRIBUTES, ATTRIBUTES_AND_COLORS } ply_content;

static void write_elements(FILE *stream, size_t vertex_count, size_t face_count,
                           ply_content content) {
    fprintf(stream, "element vertex %zu\nproperty float x\nproperty float y\nproperty float z\n",
            vertex_count);
    if (content != POSITIONS)
        fputs("property float nx\nproperty float ny\nproperty float nz\n"
              "property float s\nproperty float t\n",
              stream);
    if (content == ATTRIBUTES_AND_COLORS)
        fputs("property uchar red\nproperty uchar green\nproperty uchar blue\n"
              "property uchar alpha\n",
              stream);
    fprintf(stream, "element face %zu\nproperty list uchar uint vertex_indices\n%send_header\n",
            face_count, content != POSITIONS ? "property ushort material_index\n" : "");
}

static void put_face(tess_sink *sink, const uint32_t corners[3]) {
    char *at = tess_sink_room(sink, 1 + sizeof(uint32_t[3]));
    *at++ = 3;
    sink->end = mempcpy(at, corners, sizeof(uint32_t[3]));
}

/* The header is ASCII, and some readers end it at "end_header" wherever that stands. */
static void write_material_name(FILE *stream, size_t number, const char *name) {
    char line[256];
    snprintf(line, sizeof line, "comment material %zu %s", number, name ? name : "");
    for (char *at = line; *at; at++)
        if (*at < ' ' || *at > '~') *at = '?';
    for (char *word = line; (word = strstr(word, "end_header"));) *word = 'E';
    fprintf(stream, "%s\n", line);
}

static void write_points(tess_writer *writer) {
    const tess_mesh *mesh = writer->desc.mesh;
    write_elements(writer->sink.output.stream, mesh->point_count, mesh->triangle_count, POSITIONS);
    tess_sink_write(&writer->sink, writer->points, mesh->point_count * sizeof *writer->points);
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        const uint32_t *corners = &mesh->indices[3 * i], *points = mesh->points;
        put_face(&writer->sink,
                 (uint32_t[]){points[corners[0]], points[corners[1]], points[corners[2]]});
    }
}

/* Readers take a PLY's colours as sRGB. */
static void put_colored_vertices(tess_writer *writer) {
    for (size_t i = 0; i < writer->desc.mesh->vertex_count; i++) {
        uint8_t color[4];
        for (size_t c = 0; c < 4; c++) {
            float linear = (float)writer->desc.attributes[i].color[c] / UINT16_MAX;
            color[c] = (uint8_t)((c < 3 ? tess_srgb_of(linear) : linear) * UINT8_MAX + 0.5f);
        }
        tess_sink_put(&writer->sink, &writer->desc.mesh->vertices[i], sizeof(tess_mesh_vertex));
        tess_sink_put(&writer->sink, color, sizeof color);
    }
}

static void write_vertices(tess_writer *writer) {
    const tess_mesh *mesh = writer->desc.mesh;
    tess_sink *sink = &writer->sink;
    for (size_t m = 0; m < mesh->material_count; m++)
        write_material_name(sink->output.stream, m, writer->desc.asset->materials[m].name);
    bool colors = tess_writes_colors(&writer->desc);
    write_elements(sink->output.stream, mesh->vertex_count, mesh->triangle_count,
                   colors ? ATTRIBUTES_AND_COLORS : ATTRIBUTES);
    if (colors) put_colored_vertices(writer);
    else tess_sink_write(sink, mesh->vertices, mesh->vertex_count * sizeof *mesh->vertices);
    for (size_t m = 0; m < mesh->material_count; m++) {
        uint16_t material = (uint16_t)m;
        for (size_t i = mesh->material_starts[m]; i < mesh->material_starts[m + 1]; i++) {
            put_face(sink, &mesh->indices[3 * i]);
            tess_sink_put(sink, &material, sizeof material);
        }
    }
}

void tess_write_ply(tess_writer *writer) {
    write_header_start(writer->sink.output.stream);
    if (writer->desc.positions_only) write_points(writer);
    else write_vertices(writer);
}

void tess_write_ply_samples(tess_sink *sink, const tess_sample *samples, uint32_t count) {
    write_header_start(sink->output.stream);
    write_elements(sink->output.stream, count, count / 3, POSITIONS);
    for (uint32_t i = 0; i < count; i++)
        tess_sink_put(sink, samples[i].position, sizeof samples[i].position);
    for (uint32_t i = 0; i < count; i += 3) put_face(sink, (uint32_t[]){i, i + 1, i + 2});
}

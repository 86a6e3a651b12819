#include "cli/view/overlay.h"

#include "base/error.h"
#include "formats/base/json.h"
#include "runtime/gl/gl.h"

#include <stb_easy_font.h>

extern const char tess_shader_box_vert[], tess_shader_line_vert[], tess_shader_overlay_frag[];

enum { MAX_GLYPH_QUADS = 32 };

/* One instance of a quad. */
struct view_piece {
    v3 from, to;
    uint8_t color[4];
};

/* What stb_easy_font writes, four to a quad. */
typedef struct font_vertex {
    v3 position;
    uint8_t color[4];
} font_vertex;

static bool link_program(GLuint *program, const char *vertex_shader, tess_error *error) {
    *program = tess_gl_program(
        &(tess_program_desc){.vertex = vertex_shader, .fragment = tess_shader_overlay_frag}, error);
    return *program != 0;
}

static void describe_attribute(GLuint index, GLenum type, size_t offset) {
    glEnableVertexAttribArray(index);
    glVertexAttribDivisor(index, 1);
    glVertexAttribPointer(index, 3, type, GL_TRUE, sizeof(struct view_piece),
                          (const void *)offset); /* NOLINT(performance-no-int-to-ptr) */
}

bool view_overlay_create(view_overlay *overlay, tess_error *error) {
    *overlay = (view_overlay){0};
    glGenVertexArrays(1, &overlay->vertex_array);
    glGenBuffers(1, &overlay->buffer);
    glBindVertexArray(overlay->vertex_array);
    glBindBuffer(GL_ARRAY_BUFFER, overlay->buffer);
    describe_attribute(0, GL_FLOAT, offsetof(struct view_piece, from));
    describe_attribute(1, GL_FLOAT, offsetof(struct view_piece, to));
    describe_attribute(2, GL_UNSIGNED_BYTE, offsetof(struct view_piece, color));
    return link_program(&overlay->box_program, tess_shader_box_vert, error) &&
           link_program(&overlay->line_program, tess_shader_line_vert, error);
}

void view_overlay_free(view_overlay *overlay) {
    glDeleteProgram(overlay->box_program);
    glDeleteProgram(overlay->line_program);
    glDeleteVertexArrays(1, &overlay->vertex_array);
    glDeleteBuffers(1, &overlay->buffer);
    tess_pool_free(&overlay->pool);
}

void view_overlay_clear(view_overlay *overlay) {
    overlay->count = 0;
    overlay->pool.failed = false;
}

/* A piece that there is no memory for is left out, and `pool.failed` says so. */
static void queue(view_overlay *overlay, v3 from, v3 to, view_color color) {
    struct view_piece *pieces = tess_pool_reserve(
        &overlay->pool, overlay->pieces, &overlay->capacity, overlay->count + 1, sizeof *pieces);
    if (!pieces) return;
    overlay->pieces = pieces;
    pieces[overlay->count++] = (struct view_piece){
        from, to, {(uint8_t)(color >> 16), (uint8_t)(color >> 8), (uint8_t)color}};
}

/* The colours are sRGB already, so they are written as they are. */
static void flush(view_overlay *overlay) {
    glBindVertexArray(overlay->vertex_array);
    glBindBuffer(GL_ARRAY_BUFFER, overlay->buffer);
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)(overlay->count * sizeof *overlay->pieces),
                 overlay->pieces, GL_STREAM_DRAW);
    glDisable(GL_FRAMEBUFFER_SRGB);
    glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, (GLsizei)overlay->count);
    glEnable(GL_FRAMEBUFFER_SRGB);
    overlay->count = 0;
}

void view_overlay_box(view_overlay *overlay, view_rect box, view_color color) {
    queue(overlay, (v3){(float)box.x, (float)box.y, 0},
          (v3){(float)(box.x + box.width), (float)(box.y + box.height), 0}, color);
}

/* Moves past one character and gives it as a string that the font can draw. */
static const char *next_glyph(const char *text, char glyph[2]) {
    size_t length = tess_utf8_length(text);
    glyph[0] = '?';
    glyph[1] = '\0';
    if (*text >= ' ' && *text <= '~') glyph[0] = *text;
    return text + TESS_MAX(length, 1);
}

void view_overlay_text(view_overlay *overlay, int x, int y, int scale, view_color color,
                       const char *text) {
    for (char glyph[2]; *text; x += stb_easy_font_width(glyph) * scale) {
        text = next_glyph(text, glyph);
        font_vertex quads[MAX_GLYPH_QUADS][4];
        int count = stb_easy_font_print(0, 0, glyph, NULL, quads, sizeof quads);
        v3 origin = {(float)x, (float)y, 0};
        for (int i = 0; i < count; i++)
            queue(overlay, v3_add_scaled(origin, quads[i][0].position, (float)scale),
                  v3_add_scaled(origin, quads[i][2].position, (float)scale), color);
    }
}

int view_text_width(const char *text, int scale) {
    int width = 0;
    for (char glyph[2]; *text; width += stb_easy_font_width(glyph) * scale)
        text = next_glyph(text, glyph);
    return width;
}

size_t view_text_fit(const char *text, int scale, int width) {
    const char *at = text, *space = NULL;
    for (char glyph[2]; *at;) {
        if (*at == ' ' && at > text) space = at;
        const char *next = next_glyph(at, glyph);
        width -= stb_easy_font_width(glyph) * scale;
        if (width < 0 && at > text) return (size_t)((space ? space : at) - text);
        at = next;
    }
    return (size_t)(at - text);
}

void view_overlay_flush_boxes(view_overlay *overlay, int width, int height) {
    glViewport(0, 0, width, height);
    if (!overlay->count) return;
    glUseProgram(overlay->box_program);
    glUniform2f(glGetUniformLocation(overlay->box_program, "u_viewport"), (float)width,
                (float)height);
    glDisable(GL_DEPTH_TEST);
    flush(overlay);
    glEnable(GL_DEPTH_TEST);
}

void view_overlay_line(view_overlay *overlay, v3 from, v3 to, view_color color) {
    queue(overlay, from, to, color);
}

void view_overlay_flush_lines(view_overlay *overlay, const tess_camera *camera, float width,
                              float lift) {
    if (!overlay->count) return;
    GLuint program = overlay->line_program;
    glUseProgram(program);
    glUniformMatrix4fv(glGetUniformLocation(program, "u_view"), 1, GL_FALSE, camera->view);
    glUniformMatrix4fv(glGetUniformLocation(program, "u_projection"), 1, GL_FALSE,
                       camera->projection);
    glUniform2fv(glGetUniformLocation(program, "u_viewport"), 1, camera->viewport);
    tess_gl_float(program, "u_width", width);
    tess_gl_float(program, "u_lift", lift);
    /* The near and far planes fit the subjects, and lines may lie beyond them. */
    glEnable(GL_DEPTH_CLAMP);
    glDepthFunc(GL_LEQUAL);
    flush(overlay);
    glDepthFunc(GL_LESS);
    glDisable(GL_DEPTH_CLAMP);
}

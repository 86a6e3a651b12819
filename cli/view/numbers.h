/* Numbers in options' values, read and written without loss. */
#ifndef TESS_VIEW_NUMBERS_H
#define TESS_VIEW_NUMBERS_H

/* Reads up to `limit` finite numbers with commas between them. Returns how many, or 0 if `text` is
 * NULL or anything else. */
int view_read_numbers(float *numbers, int limit, const char *text);

typedef struct view_word {
    char text[32];
} view_word;

/* The fewest digits that read back as `value`. */
view_word view_exact(float value);

#endif

#include "cli/view/numbers.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

int view_read_numbers(float *numbers, int limit, const char *text) {
    for (int count = 0; text && count < limit;) {
        char *end = NULL;
        numbers[count] = strtof(text, &end);
        if (end == text || !isfinite(numbers[count++])) break;
        if (*end != ',') return *end ? 0 : count;
        text = end + 1;
    }
    return 0;
}

view_word view_exact(float value) {
    view_word word;
    for (int digits = FLT_DIG; digits <= FLT_DECIMAL_DIG; digits++) {
        snprintf(word.text, sizeof word.text, "%.*g", digits, (double)value);
        if (strtof(word.text, NULL) == value) break;
    }
    return word;
}

#include "tests/support/reserved.h"

void check_reserved(uint8_t *words, size_t word_size, size_t size, const uint8_t *struct_end,
                    reserved_attempt *attempt, const char *what) {
    bool extended = words + size + sizeof(uint64_t) <= struct_end;
    for (size_t at = 0; at < size + extended; at += word_size) {
        tess_error error = {0};
        words[at] ^= 1;
        bool taken = attempt(&error);
        words[at] ^= 1;
        require(!taken && error.status == TESS_ERROR_INPUT && strstr(error.text, "reserved"),
                "%s: reserved word %zu is not refused: %s", what, at / word_size, error.text);
    }
    tess_error error = {0};
    require(attempt(&error), "%s: %s", what, error.text);
}

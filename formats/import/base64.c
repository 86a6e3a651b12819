#include "formats/import/base64.h"

tess_bytes tess_base64_decode(tess_pool *pool, tess_span text) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    uint8_t values[UINT8_MAX + 1] = {0}; /* 1 + a digit's value */
    for (uint8_t i = 0; digits[i]; i++) values[(uint8_t)digits[i]] = i + 1;
    tess_bytes out = {TESS_NEW(pool, uint8_t, tess_span_length(text) / 4 * 3 + 3), 0};
    uint32_t bits = 0, held = 0;
    for (const char *at = text.at; out.data && at < text.end; at++) {
        if (*at == '=') held = 0;
        if (!values[(uint8_t)*at]) continue;
        bits = (bits << 6 | (values[(uint8_t)*at] - 1U)) & UINT16_MAX;
        held += 6;
        if (held < 8) continue;
        held -= 8;
        out.data[out.size++] = (uint8_t)(bits >> held);
    }
    return out;
}

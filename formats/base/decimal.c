/* Nine digits tell any two floats apart with room to spare (Matula, "In-and-out conversions"), so
 * the rounding of a double does no harm and no wide integer arithmetic is needed. */
#include "formats/base/decimal.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { ALL_DIGITS = 9, USUAL_DIGITS = 7, LOWEST_PLAIN_EXPONENT = -5 };

#define DECADE(tens)                                                                               \
    1e##tens##0, 1e##tens##1, 1e##tens##2, 1e##tens##3, 1e##tens##4, 1e##tens##5, 1e##tens##6,     \
        1e##tens##7, 1e##tens##8, 1e##tens##9
static const double powers_of_ten[] = {DECADE(0), DECADE(1), DECADE(2),
                                       DECADE(3), DECADE(4), DECADE(5)};

static double scaled(double value, int exponent) {
    return exponent < 0 ? value / powers_of_ten[-exponent] : value * powers_of_ten[exponent];
}

static int digit_count(uint32_t value) {
    int count = 1;
    for (uint64_t limit = 10; value >= limit; limit *= 10) count++;
    return count;
}

/* The last `count` digits of `value`. */
static char *put_digits(char *at, uint32_t value, int count) {
    static const char pairs[] = "00010203040506070809101112131415161718192021222324"
                                "25262728293031323334353637383940414243444546474849"
                                "50515253545556575859606162636465666768697071727374"
                                "75767778798081828384858687888990919293949596979899";
    int left = count;
    for (; left >= 2; left -= 2, value /= 100) memcpy(at + left - 2, &pairs[value % 100 * 2], 2);
    if (left) *at = (char)('0' + value % 10);
    return at + count;
}

char *tess_decimal_count(char *at, uint32_t value) {
    return put_digits(at, value, digit_count(value));
}

/* digits * 10^exponent */
typedef struct decimal {
    uint32_t digits;
    int exponent;
} decimal;

static decimal rounded(double value, int exponent) {
    return (decimal){(uint32_t)(scaled(value, -exponent) + 0.5), exponent};
}

/* The margin keeps clear of the halfway points between floats, where readers differ. */
static bool reads_back(decimal number, float value) {
    const double margin = 1e-12;
    double back = scaled(number.digits, number.exponent);
    return (float)(back * (1 - margin)) == value && (float)(back * (1 + margin)) == value;
}

static decimal decimal_of(float value) {
    double wide = value;
    uint64_t bits;
    memcpy(&bits, &wide, sizeof bits);
    /* 1233 / 4096 is log10(2); the bias keeps the division's operand positive. */
    int leading = (((int)(bits >> 52) - 1023) * 1233 + 64 * 4096) / 4096 - 64;
    leading += scaled(wide, -leading) >= 10;
    decimal number = rounded(wide, leading + 1 - USUAL_DIGITS);
    if (!reads_back(number, value)) number = rounded(wide, leading + 1 - ALL_DIGITS);
    for (; number.digits % 10 == 0; number.digits /= 10) number.exponent++;
    return number;
}

static char *put_plain(char *at, decimal number) {
    if (number.exponent >= 0)
        return tess_decimal_count(at, number.digits * (uint32_t)powers_of_ten[number.exponent]);
    int places = -number.exponent, count = digit_count(number.digits);
    int whole = count > places ? count - places : 1;
    char *end = put_digits(at + 1, number.digits, whole + places);
    for (int i = 0; i < whole; i++) at[i] = at[i + 1];
    at[whole] = '.';
    return end;
}

char *tess_decimal_float(char *at, float value) {
    if (signbit(value)) *at++ = '-';
    if (value == 0) return tess_decimal_count(at, 0);
    if (!isfinite(value)) return mempcpy(at, isnan(value) ? "nan" : "inf", 3);
    decimal number = decimal_of(fabsf(value));
    int places = digit_count(number.digits) - 1, leading = number.exponent + places;
    if (leading >= LOWEST_PLAIN_EXPONENT && leading < ALL_DIGITS) return put_plain(at, number);
    at = put_plain(at, (decimal){number.digits, -places});
    *at++ = 'e';
    if (leading < 0) *at++ = '-';
    return tess_decimal_count(at, (uint32_t)abs(leading));
}

/* An engine's own loader, written from tesskit-blob(5) of release 1.0 with zlib alone. It refuses
 * whatever that page rules out, and prints the counts of a blob that it can draw. It never changes.
 *
 *     loader BLOB
 */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#define CHECK(condition)                                                                           \
    if (!(condition)) exit(fprintf(stderr, "line %d: %s\n", __LINE__, #condition) > 0)

static const char known[] = "INFONAMEVERTINDXPTCHDETLMATLMAPSTEXLSKININFLCLIPPOSETERRHGHTLAYR";
static uint8_t *file;
static uint32_t unread; /* chunks with a known tag */

static uint64_t number(const uint8_t *at, size_t bytes) {
    uint64_t value = 0;
    while (bytes--) value = value << 8 | at[bytes];
    return value;
}

static uint32_t u32(const uint8_t *at) {
    return (uint32_t)number(at, 4);
}

static float f32(const uint8_t *at) {
    float value = 0;
    memcpy(&value, &(uint32_t){u32(at)}, 4);
    CHECK(isfinite(value));
    return value;
}

static void check_container(size_t size) {
    CHECK(size >= 32 && memcmp(file, "\x89TESS\r\n\x1a", 8) == 0 && u32(file + 8) == 1);
    size_t end = 32 + 48 * (size_t)u32(file + 24);
    CHECK(number(file + 16, 8) == size && end <= size);
    CHECK(crc32_z(0, file + 16, end - 16) == u32(file + 12));
    for (uint32_t i = 0; i < u32(file + 24); i++) {
        const uint8_t *entry = file + 32 + 48 * i;
        size_t offset = number(entry + 8, 8), stored = number(entry + 16, 8);
        CHECK(offset % 64 == 0 && offset >= end && offset <= size && stored <= size - offset);
        for (; end < offset; end++) CHECK(file[end] == 0);
        CHECK(crc32_z(0, file + offset, stored) == u32(entry + 40));
        end += stored;
        int is_known = 0;
        for (const char *tag = known; *tag; tag += 4) is_known |= memcmp(entry, tag, 4) == 0;
        CHECK(is_known || !(entry[4] & 1));
        unread += is_known;
    }
    CHECK(end == size);
}

static const uint8_t *decode(const uint8_t *entry) {
    const uint8_t *stored = file + number(entry + 8, 8), *end = stored + number(entry + 16, 8);
    size_t encoding = number(entry + 6, 2), size = number(entry + 24, 8);
    size_t record = u32(entry + 32), block = u32(entry + 36);
    if (encoding == 0) {
        CHECK(size == (size_t)(end - stored) && block == 0);
        return stored;
    }
    CHECK(encoding <= 2 && block > 0 && block % record == 0 && block <= 16 << 20);
    uint8_t *records = malloc(size + 1), *inflated = malloc(block);
    CHECK(records && inflated);
    for (size_t at = 0; at < size; at += block, stored += 4 + u32(stored)) {
        size_t wanted = size - at < block ? size - at : block, n = wanted / record;
        uLongf length = wanted;
        CHECK(end - stored >= 4 && u32(stored) <= end - stored - 4);
        CHECK(uncompress(inflated, &length, stored + 4, u32(stored)) == Z_OK && length == wanted);
        memcpy(records + at, inflated, wanted);
        for (size_t byte = 0; encoding == 2 && byte < record; byte++) {
            uint8_t sum = 0;
            for (size_t i = 0; i < n; i++)
                records[at + i * record + byte] = sum += inflated[byte * n + i];
        }
    }
    CHECK(stored == end);
    free(inflated);
    return records;
}

static const uint8_t *find(const char *tag, size_t which) {
    for (uint32_t i = 0; i < u32(file + 24); i++)
        if (memcmp(file + 32 + 48 * i, tag, 4) == 0 && which-- == 0) return file + 32 + 48 * i;
    return NULL;
}

static const uint8_t *chunk(const char *tag, size_t which, size_t count, size_t record) {
    const uint8_t *entry = find(tag, which);
    CHECK(entry && u32(entry + 32) == record && number(entry + 24, 8) == count * record);
    unread--;
    return decode(entry);
}

static void check_unit(const uint8_t *at) {
    float square = f32(at) * f32(at) + f32(at + 4) * f32(at + 4) + f32(at + 8) * f32(at + 8);
    CHECK(square >= 0.99f && square <= 1.01f);
}

static void check_patches(const uint8_t *info, const uint8_t *materials) {
    size_t size = u32(info + 4), vertices = u32(info + 8), count = u32(info + 12);
    CHECK(u32(info) < 4 && (size == 4 || (size == 2 && vertices <= 65535)));
    const uint8_t *at = chunk("VERT", 0, vertices, 48);
    for (size_t i = 0; i < vertices; i++, at += 48) {
        for (size_t field = 0; field < 44; field += 4) f32(at + field);
        check_unit(at + 12);
        check_unit(at + 24);
    }
    size_t slots = (const size_t[]){18, 12, 9, 12}[u32(info)];
    at = chunk("INDX", 0, count, slots * size);
    for (size_t i = 0; i < count * slots; i++) CHECK(number(at + i * size, size) < vertices);
    at = chunk("PTCH", 0, count, 20);
    for (size_t i = 0; i < count; i++, at += 20) {
        CHECK(number(at, 2) < u32(info + 16));
        const uint8_t *material = materials + 152 * number(at, 2);
        CHECK(i - u32(material + 4) < u32(material + 8));
        for (size_t field = 2; field < 14; field += 2)
            CHECK(number(at + field, 2) < u32(info + 16) || number(at + field, 2) == 65535);
        for (size_t field = 14; field < 20; field += 2)
            CHECK(number(at + field, 2) < 512 && (at[field] & 7) <= 4);
    }
    at = chunk("DETL", 0, 4 * count, 8);
    for (size_t i = 0; i < 4 * count; i++, at += 8) {
        CHECK(at[0] >= 1);
        for (size_t step = 2; step < 8; step++) CHECK(at[step] <= at[step - 1]);
    }
}

static const uint8_t *check_maps(uint32_t count) {
    const uint8_t *maps = chunk("MAPS", 0, count, 20);
    size_t next = 0;
    for (const uint8_t *at = maps; at < maps + 20 * count; at += 20) {
        uint32_t width = u32(at), height = u32(at + 4), type = u32(at + 12), levels = 1;
        CHECK(width >= 1 && width <= 32768 && height >= 1 && height <= 32768);
        CHECK(u32(at + 8) == 1 ? type == 1 || type == 2 : u32(at + 8) == 4 && type == 0);
        while (type != 0 && (width | height) >> levels) levels++;
        CHECK(u32(at + 16) == levels);
        for (uint32_t k = 0; k < levels; k++)
            chunk("TEXL", next++,
                  (size_t)(width >> k ? width >> k : 1) * (height >> k ? height >> k : 1),
                  type == 1 ? 2 : 4);
    }
    return maps;
}

static const uint8_t *check_materials(const uint8_t *info) {
    const uint8_t *maps = check_maps(u32(info + 20));
    const uint8_t *materials = chunk("MATL", 0, u32(info + 16), 152);
    uint32_t patches = 0;
    for (const uint8_t *at = materials; at < materials + 152 * u32(info + 16); at += 152) {
        CHECK(u32(at) < u32(info + 24) && u32(at + 4) == patches && f32(at + 36) >= 0);
        patches += u32(at + 8);
        for (const uint8_t *binding = at + 44; binding < at + 152; binding += 36) {
            CHECK(u32(binding + 4) <= 2 && u32(binding + 8) <= 2);
            if (u32(binding) == 0xffffffff) continue;
            CHECK(u32(binding) < u32(info + 20));
            CHECK(u32(maps + 20 * u32(binding) + 8) == (binding == at + 44 ? 1 : 4));
        }
    }
    CHECK(patches == u32(info + 12));
    return materials;
}

static void check_skin(const uint8_t *info) {
    const uint8_t *skin = chunk("SKIN", 0, 1, 8), *at = chunk("INFL", 0, u32(info + 8), 16);
    CHECK(u32(skin) >= 1 && u32(skin) <= 4096);
    for (size_t i = 0; i < u32(info + 8); i++, at += 16) {
        uint64_t sum = 0;
        for (size_t k = 0; k < 4; k++) {
            CHECK(number(at + 2 * k, 2) < u32(skin));
            sum += number(at + 8 + 2 * k, 2);
        }
        CHECK(sum == 65535);
    }
    at = chunk("CLIP", 0, u32(skin + 4), 12);
    for (size_t i = 0; i < u32(skin + 4); i++, at += 12) {
        CHECK(u32(at) < u32(info + 24) && u32(at + 4) >= 1 && f32(at + 8) >= 0);
        chunk("POSE", i, u32(at + 4), 48 * u32(skin));
    }
}

static void check_terrain(void) {
    const uint8_t *at = chunk("TERR", 0, 1, 40);
    CHECK(u32(at) - 1 < 1024 && u32(at + 4) - 1 < 1024 && f32(at + 8) > 0 && f32(at + 12) > 0);
    CHECK(f32(at + 20) >= 1 && f32(at + 20) <= 64);
    chunk("HGHT", 0, (size_t)u32(at + 24) * u32(at + 28), 4);
    chunk("LAYR", 0, (size_t)u32(at + 32) * u32(at + 36), 4);
}

int main(int argc, char **argv) {
    FILE *stream = argc == 2 ? fopen(argv[1], "rb") : NULL;
    CHECK(stream && fseek(stream, 0, SEEK_END) == 0);
    size_t size = (size_t)ftell(stream);
    rewind(stream);
    CHECK((file = malloc(size + 1)) && fread(file, 1, size, stream) == size);
    check_container(size);
    const uint8_t *info = chunk("INFO", 0, 1, 64), *names = chunk("NAME", 0, u32(info + 24), 1);
    CHECK(u32(info + 16) >= 1 && u32(info + 24) >= 1 && names[u32(info + 24) - 1] == 0);
    CHECK(f32(info + 32) >= 0);
    check_patches(info, check_materials(info));
    if (find("SKIN", 0)) check_skin(info);
    if (find("TERR", 0)) check_terrain();
    CHECK(unread == 0 && (u32(info + 12) == 0) == (find("TERR", 0) != NULL));
    printf("%u patches, %u vertices\n", u32(info + 12), u32(info + 8));
    return 0;
}

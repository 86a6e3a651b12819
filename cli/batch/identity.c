/* A record is current only for the code that wrote it. A version number can be forgotten when an
 * algorithm changes, and says nothing of Assimp, so the identity is read from the code itself. */
#include "cli/batch/batch.h"

#include <inttypes.h>
#include <link.h>
#include <string.h>
#include <sys/auxv.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

typedef ElfW(Phdr) segment;

static const char *start_of(const struct dl_phdr_info *object, const segment *part) {
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as numbers */
    return (const char *)(object->dlpi_addr + part->p_vaddr);
}

static size_t padded(size_t size, const segment *part) {
    size_t step = part->p_align == 8 ? 8 : 4;
    return (size + step - 1) / step * step;
}

/* The linker's own digest of a library, which saves reading it. */
static bool add_build_id(XXH3_state_t *state, const struct dl_phdr_info *object) {
    for (const segment *part = object->dlpi_phdr; part < object->dlpi_phdr + object->dlpi_phnum;
         part++) {
        ElfW(Nhdr) note;
        for (size_t at = 0; part->p_type == PT_NOTE && at + sizeof note <= part->p_filesz;) {
            memcpy(&note, start_of(object, part) + at, sizeof note);
            size_t data = padded(at + sizeof note + note.n_namesz, part);
            at = padded(data + note.n_descsz, part);
            if (note.n_type != NT_GNU_BUILD_ID || at > part->p_filesz) continue;
            XXH3_64bits_update(state, start_of(object, part) + data, note.n_descsz);
            return true;
        }
    }
    return false;
}

/* This reads between the variables too, where ASan keeps its red zones. */
__attribute__((no_sanitize("address"))) static void
add_bytes(XXH3_state_t *state, const volatile char *bytes, size_t size) {
    char block[4096];
    for (size_t at = 0, count = 0; at < size; at += count) {
        for (count = 0; count < sizeof block && at + count < size; count++)
            block[count] = bytes[at + count];
        XXH3_64bits_update(state, block, count);
    }
}

static int add_object(struct dl_phdr_info *object, size_t size, void *state) {
    (void)size;
    if (object->dlpi_addr && object->dlpi_addr == getauxval(AT_SYSINFO_EHDR))
        return 0; /* the kernel's */
    bool is_program = !*object->dlpi_name;
    if (add_build_id(state, object) && !is_program) return 0;
    for (const segment *part = object->dlpi_phdr; part < object->dlpi_phdr + object->dlpi_phnum;
         part++)
        if (part->p_type == PT_LOAD && (part->p_flags & (PF_R | PF_W)) == PF_R)
            add_bytes(state, start_of(object, part), part->p_filesz);
    return 0;
}

const char *batch_identity(tess_pool *pool) {
    XXH3_state_t state;
    XXH3_64bits_reset(&state);
    dl_iterate_phdr(add_object, &state);
    return batch_text(pool, "%s+%016" PRIx64, tess_version(), XXH3_64bits_digest(&state));
}

/* The records that a batch keeps between runs. */
#include "formats/batch/record.h"
#include "tests/fuzz/harness/fuzz.h"

void fuzz_seeds(void) {
    tess_pool pool = {0};
    const tess_texts two = {(const char *[]){"a\"\\\n.obj", "\xff"}, 2};
    fuzz_add_seed_text(tess_record_print(&(tess_record){0}, &pool));
    fuzz_add_seed_text(tess_record_print(&(tess_record){.version = "1",
                                                        .inputs = two,
                                                        .digests = two,
                                                        .captions = two,
                                                        .seam_pictures = two,
                                                        .density_pictures = two,
                                                        .gap_after = 0.25},
                                         &pool));
    tess_pool_free(&pool);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    tess_pool pool = {0};
    tess_record record, again;
    if (tess_record_parse(&record, &pool, data, size)) {
        const char *text = tess_record_print(&record, &pool);
        fuzz_require(record.digests.count == record.inputs.count);
        fuzz_require(tess_record_parse(&again, &pool, text, strlen(text)));
        fuzz_require(again.inputs.count == record.inputs.count);
        for (size_t i = 0; i < record.inputs.count; i++)
            fuzz_require(strcmp(again.inputs.items[i], record.inputs.items[i]) == 0);
    }
    tess_pool_free(&pool);
    return 0;
}

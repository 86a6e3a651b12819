/* The manifest reader, and the planning of a batch from what it gives. */
#include "cli/batch/batch.h"
#include "cli/options.h"
#include "tests/fuzz/harness/fuzz.h"

void fuzz_seeds(void) {
    fuzz_add_seed_file("testdata/frozen/manifest-1.json");
    fuzz_add_seed_text(
        "\xef\xbb\xbf{\"defaults\":{\"material-scale\":[\"a=1\",\"b=2\"],\"materials\":"
        "{\"a\":{\"scale\":null}}},\"assets\":[\"É.obj\",\"/x/é.fbx\",\"..\\\\./b\"]}");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    cli_run run = {0};
    cli_table table = {0};
    cli_pack_settings defaults = {0};
    cli_table_append(&table, cli_pack_options, 0);
    cli_table_initialize(&table, &defaults);
    batch work = {.run = &run};
    tess_manifest manifest;
    tess_error error = {0};
    if (!tess_manifest_parse(&manifest, &run.pool, data, size, &error) ||
        !batch_plan_manifest(&work, &manifest, &defaults, &error))
        fuzz_require(error.status != TESS_OK && *error.text);
    for (size_t i = 0; i < work.count; i++) {
        const char *output = work.assets[i].output;
        fuzz_require(*output != '/' && tess_has_extension(output, ".tess"));
        fuzz_require(strncmp(output, "../", 3) != 0 && !strstr(output, "/../"));
        batch_settings_text(&work.assets[i].settings, &run.pool);
    }
    tess_pool_free(&run.pool);
    return 0;
}

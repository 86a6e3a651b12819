/* The committed samples are what their generator makes. */
#include "base/texels.h"
#include "formats/image/image.h"
#include "tests/support/support.h"

#include <dirent.h>

/* Another maths library may round a texel the other way, and another deflate pack it otherwise. */
static bool same_pictures(const char *a, const char *b) {
    tess_image first, second;
    tess_error error;
    assert_ok(tess_image_read(&first, test_pool(), a, &error), error);
    assert_ok(tess_image_read(&second, test_pool(), b, &error), error);
    if (first.width != second.width || first.height != second.height ||
        first.channels != second.channels || first.type != second.type)
        return false;
    float step = first.type == TESS_TEXEL_U8 ? 1.0f / UINT8_MAX : 1.0f / UINT16_MAX;
    for (size_t i = 0; i < (size_t)first.width * first.height * first.channels; i++)
        if (fabsf(tess_texel_get(&first, i) - tess_texel_get(&second, i)) > 1.5f * step)
            return false;
    return true;
}

static void the_files_match_the_generator(void **state) {
    const char *build = getenv("BUILD"), *folder = scratch_path("samples");
    run_ok("mkdir", folder);
    run_ok(text_of("%s/testdata/generate", build ? build : "build"), folder);
    DIR *listing = opendir(folder);
    require(listing, "cannot list %s", folder);
    int compared = 0;
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing)) {
        if (entry->d_name[0] == '.') continue;
        const char *made = text_of("%s/%s", folder, entry->d_name);
        const char *kept = text_of("testdata/%s", entry->d_name);
        require(tess_has_extension(made, ".png") ? same_pictures(made, kept)
                                                 : same_files(made, kept),
                "%s is out of date; run `make samples`", kept);
        compared++;
    }
    closedir(listing);
    assert_at_least(compared, 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_files_match_the_generator)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

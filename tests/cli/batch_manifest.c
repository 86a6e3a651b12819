/* Manifests: what they can say, and how damaged ones are refused. */
#include "cli/options.h"
#include "cli/pack_job.h"
#include "formats/batch/manifest.h"
#include "tests/support/batches.h"

#define FROZEN "testdata/frozen/manifest-1.json"

/* Single quotes stand for double ones. */
static void write_manifest(const char *name, const char *text) {
    char *json = tess_pool_text(test_pool(), text);
    for (char *at = strchr(json, '\''); at; at = strchr(at, '\'')) *at = '"';
    write_scratch_text(name, json);
}

static void the_frozen_version_1_sample_keeps_its_meaning(void **state) {
    run_ok("tesskit", "batch", FROZEN, "-o", scratch_path("frozen"));
    const char *blob = scratch_path("urn.tess");
    run_ok("tesskit", "pack", "testdata/urn.obj", "-o", blob, "--layout", "aen12", "--scale",
           "0.03", "--store");
    assert_true(same_files(blob, scratch_path("frozen/urn.tess")));
    run_ok("tesskit", "pack", "testdata/urn.obj", "-o", blob, "--seams", "nearest", "--pin-borders",
           "--height", "testdata/urn_height.png", "--scale", "0.25", "--midlevel", "0.75");
    assert_true(same_files(blob, scratch_path("frozen/variants/deep.tess")));
}

static void an_asset_overrides_the_defaults_which_override_the_flags(void **state) {
    write_asset("order/art/a", 1, "");
    write_height("order/art/other.pgm", 2);
    write_manifest(
        "order/m.json",
        "{'defaults': {'scale': 2, 'materials': {'stone': {'midlevel': 0.25},"
        "                                        'elsewhere': {'scale': 9}}},"
        " 'assets': ['art/a.obj',"
        "  {'mesh': 'art\\\\a.obj', 'output': 'x/../b.tess', 'scale': 3, 'crease_angle': 120,"
        "   'materials': {'stone': {'height': 'art\\\\other.pgm', 'midlevel': null}}}]}");
    run_batch(0, "order/m.json", "order/out", "--scale", "7", "--layout", "aen12");
    run_script("cd order; pack() { tesskit pack art/a.obj -o p.tess --layout aen12 \"$@\"; }\n"
               "pack --scale 2 --midlevel 0.25; cmp p.tess out/art/a.tess\n"
               "pack --scale 3 --crease-angle 120 --height art/other.pgm; cmp p.tess out/b.tess\n"
               "sed -i 's/\"scale\": 3/\"scale\": 4/' m.json\n"
               "tesskit batch m.json -o out --layout aen12 2>&1 | grep '1 built, 1 skipped'");
}

static void a_material_that_an_asset_names_must_exist(void **state) {
    write_asset("typo/a", 1, "");
    write_manifest("typo/m.json",
                   "{'assets': [{'mesh': 'a.obj', 'materials': {'stoen': {'scale': 1}}}]}");
    assert_contains(run_batch(1, "typo/m.json", "typo/out", "-q").err, "no material 'stoen'");
}

static void windows_encodings_are_read(void **state) {
    write_asset("saved/é", 1, "");
    write_manifest("saved/m.json", "{\r\n'assets': ['é.obj']\r\n}\r\n");
    run_script("cd saved; printf '\\xef\\xbb\\xbf' | cat - m.json >bom.json\n"
               "iconv -f UTF-8 -t UTF-16 m.json >wide.json\n"
               "for m in bom wide; do tesskit batch $m.json -o $m; test -f $m/é.tess; done");
}

static void mistakes_are_named_and_nothing_is_built(void **state) {
    write_asset("wrong/a", 1, "");
#define SECOND(members) "{'assets': ['a.obj', {'mesh': 'b.obj', " members "}]}"
    static const char *const cases[][2] = {
        {"", "not valid JSON at line 1"},
        {"{\n'assets': [\n'a.obj',\n]}", "line 4, column 1"},
        {"{'assets': []} {}", "not valid JSON"},
        {"{'assets': ['a.obj\\u0000.bak']}", "not valid JSON"},
        {"{'assets': ['\xe9.obj']}", "column 14; save the file as UTF-8"},
        {"['a.obj']", "must be an object"},
        {"{}", "\"assets\" must be given"},
        {"{'asets': []}", "unknown key \"asets\""},
        {"{'version': 2, 'assets': [], 'novelty': 1}", "needs a later tesskit"},
        {"{'defaults': {'sclae': 1}, 'assets': []}", "defaults: unknown key \"sclae\""},
        {"{'defaults': {'output': 'a.tess'}, 'assets': []}", "unknown key \"output\""},
        {"{'assets': [7]}", "asset 1: "},
        {"{'assets': [{'msh': 'a.obj'}]}", "\"mesh\" is missing; the first key is \"msh\""},
        {SECOND("'hieght': 'x'"), "asset 2 (b.obj): unknown key \"hieght\""},
        {SECOND("'material': {'m': {}}"), "unknown key \"material\""},
        {SECOND("'materials': {'m': {'layout': 'aen9'}}"),
         "material \"m\": unknown key \"layout\""},
        {SECOND("'materials': {'m': {'scale': 'big'}}"), "\"scale\" takes a number"},
        {SECOND("'materials': ['m']"), "\"materials\" must be an object"},
        {SECOND("'scale': 1, 'scale': 2"), "\"scale\" is given twice"},
        {SECOND("'scale': 1e99"), "\"scale\" takes a number"},
        {SECOND("'scale': [1, 2]"), "not an array"},
        {SECOND("'scale': true"), "not true or false"},
        {SECOND("'store': 'no'"), "\"store\" takes true or false"},
        {SECOND("'height': 3"), "takes a path"},
        {SECOND("'layout': 'aen7'"), "aen18|aen12"},
        {SECOND("'output': '../b.tess'"), "outside the output folder"},
        {SECOND("'output': 'x/../../b.tess'"), "outside the output folder"},
        {SECOND("'output': '..\\\\b.tess'"), "outside the output folder"},
        {SECOND("'output': '/b.tess'"), "outside the output folder"},
        {SECOND("'output': 'a.obj'"), "must end in .tess"},
    };
    for (size_t i = 0; i < TESS_COUNT(cases); i++) {
        write_manifest("wrong/m.json", cases[i][0]);
        const char *said = run_batch(1, "wrong/m.json", "wrong/out", "-q").err;
        assert_contains(said, "wrong/m.json: ");
        assert_contains(said, cases[i][1]);
        assert_false(file_exists(scratch_path("wrong/out")));
    }
}

static void every_truncation_is_refused(void **state) {
    tess_bytes whole = read_file(FROZEN);
    for (size_t size = 0; size < whole.size - 1; size++) {
        tess_manifest manifest;
        tess_error error;
        assert_false(tess_manifest_parse(&manifest, test_pool(), whole.data, size, &error));
        assert_contains(error.text, "not valid JSON");
    }
}

static bool parse_frozen(void *context, tess_error *error) {
    const tess_bytes *bytes = context;
    tess_pool pool = {0};
    tess_manifest manifest;
    bool parsed = tess_manifest_parse(&manifest, &pool, bytes->data, bytes->size, error);
    tess_pool_free(&pool);
    return parsed;
}

static void parsing_survives_failed_allocations(void **state) {
    tess_bytes bytes = read_file(FROZEN);
    fail_each_allocation(parse_frozen, &bytes);
}

static void the_manual_lists_every_key(void **state) {
    const char *page = (const char *)read_file("man/tesskit-manifest.5.md").data;
    cli_table table = {0};
    cli_table_append(&table, cli_pack_options, 0);
    for (size_t i = 0; i < table.count; i++)
        require(strstr(page, text_of("`%s`", table.rows[i].name)),
                "tesskit-manifest.5.md lacks `%s`", table.rows[i].name);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_frozen_version_1_sample_keeps_its_meaning),
        cmocka_unit_test(an_asset_overrides_the_defaults_which_override_the_flags),
        cmocka_unit_test(a_material_that_an_asset_names_must_exist),
        cmocka_unit_test(windows_encodings_are_read),
        cmocka_unit_test(mistakes_are_named_and_nothing_is_built),
        cmocka_unit_test(every_truncation_is_refused),
        cmocka_unit_test(parsing_survives_failed_allocations),
        cmocka_unit_test(the_manual_lists_every_key),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

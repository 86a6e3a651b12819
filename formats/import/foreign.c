#include "formats/import/foreign.h"

#include "base/vec.h"
#include "formats/base/file.h"

#include <string.h>

#define EXPORT(program) "export it from " program " as glTF, FBX or OBJ"

/* Either the first bytes or the extension tell; the first row that fits wins. */
static const struct {
    const char *start, *extension, *kind, *advice;
} KINDS[] = {
    {"version https://git-lfs", NULL, "a Git LFS pointer, not the file itself",
     "run 'git lfs pull'"},
    {"BLENDER", ".blend", "a Blender scene that the importer cannot read", EXPORT("Blender")},
    {"PXR-USDC", ".usdc", "USD, which is not read", "convert it to glTF, FBX or OBJ"},
    {"#usda", ".usda", "USD, which is not read", "convert it to glTF, FBX or OBJ"},
    {NULL, ".usd", "USD, which is not read", "convert it to glTF, FBX or OBJ"},
    {NULL, ".usdz", "USD, which is not read", "convert it to glTF, FBX or OBJ"},
    {"Ogawa", ".abc", "Alembic, which is not read", "convert it to glTF, FBX or OBJ"},
    {"DRACO", ".drc", "a bare Draco mesh, which is read only inside glTF",
     "convert it to glTF or PLY"},
    {"//Maya ASCII", ".ma", "a Maya scene", EXPORT("Maya")},
    {NULL, ".mb", "a Maya scene", EXPORT("Maya")},
    {NULL, ".max", "a 3ds Max scene", EXPORT("3ds Max")},
    {"ZBrush File", ".ztl", "a ZBrush tool", "export it from ZBrush as OBJ or FBX"},
    {NULL, ".zpr", "a ZBrush project", "export it from ZBrush as OBJ or FBX"},
    {NULL, ".mud", "a Mudbox scene", "export it from Mudbox as OBJ or FBX"},
    {NULL, ".c4d", "a Cinema 4D scene", EXPORT("Cinema 4D")},
    {NULL, ".hip", "a Houdini scene", EXPORT("Houdini")},
    {NULL, ".skp", "a SketchUp model", EXPORT("SketchUp")},
    {"3D Geometry File Format", ".3dm", "a Rhino model", EXPORT("Rhino")},
    {"\x89PNG", NULL, "an image, not a mesh", "give a map with --height"},
    {"\xff\xd8\xff", NULL, "an image, not a mesh", "give a map with --height"},
    {"\x1f\x8b", ".gz", "a compressed file", "unpack it first"},
    {"7z\xbc\xaf", ".zip", "an archive", "unpack it first"},
    {"Rar!", NULL, "an archive", "unpack it first"},
};

void tess_explain_foreign_file(const char *path, tess_error *error) {
    char head[32] = "";
    FILE *stream = fopen(path, "rbe");
    if (!stream) return;
    head[fread(head, 1, sizeof head - 1, stream)] = 0;
    fclose(stream);
    for (size_t i = 0; i < TESS_COUNT(KINDS); i++) {
        if (!(KINDS[i].start && strncmp(head, KINDS[i].start, strlen(KINDS[i].start)) == 0) &&
            !(KINDS[i].extension && tess_has_extension(path, KINDS[i].extension)))
            continue;
        tess_error_set(error, TESS_ERROR_INPUT, "it is %s; %s", KINDS[i].kind, KINDS[i].advice);
        return;
    }
}

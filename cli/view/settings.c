#include "cli/view/settings.h"

#include <float.h>
#include <limits.h>

#define FIELD(name) offsetof(view_settings, name)
#define CROWD(name) offsetof(view_crowd_settings, name)

enum { MAX_CHARACTERS = 1000000 };

const char *const view_up_names[] = {"auto", "x", "y", "z", NULL};

static const cli_option crowd_options[] = {
    {"crowd", CLI_INTEGER, CROWD(count), .argument = "N", .low = 1, .high = MAX_CHARACTERS,
     .help = "show N animated copies of the blob"},
    {"budget", CLI_INTEGER, CROWD(budget), .argument = "TRIANGLES", .low = 1, .high = INT_MAX,
     .help = "tessellate only so far that the frame stays within this (crowds: 2000000)"},
    {"clip", CLI_TEXT, CROWD(clip), .argument = "NAME|NUMBER|all",
     .help = "the animation to play, counted from 0; all deals them out (default: 0)"},
    {"blend", CLI_TEXT, CROWD(blend), .argument = "NAME|NUMBER",
     .help = "a second animation, which each character fades to and back from"},
    {"blend-weight", CLI_NUMBER, CROWD(blend_weight), .argument = "W", .high = 1,
     .help = "hold the mix there: 0 is the first animation, 1 the second"},
    {"look", CLI_LIST, CROWD(looks), .argument = "IMG",
     .help = "a colour map for some of the crowd; repeat it (default: the blob's, in six hues)"},
    {"close-pixels", CLI_NUMBER, CROWD(close_pixels), .argument = "P", .low = 1e-3, .high = 1e6,
     .help = "tessellate the characters that are this large on screen (crowds: 100)"},
    {0},
};

static const cli_option terrain_options[] = {
    {"edit", CLI_LIST, offsetof(view_terrain_settings, edits), .argument = "TOOL:X,Z[,R[,AMOUNT]]",
     .help = "dig, fill, plant, sow, cut, mend or shade a terrain there"},
    {"save", CLI_PATH, offsetof(view_terrain_settings, save), .argument = "OUT.tess",
     .help = "write the edited terrain, and open no window"},
    {0},
};

const cli_option view_options[] = {
    {"screenshot", CLI_PATH, FIELD(screenshot), .argument = "OUT.png",
     .help = "write the picture; like --capture, --verify and --json, it opens no window"},
    {"capture", CLI_PATH, FIELD(capture), .argument = "OUT.ply",
     .help = "write the triangles that the GPU made"},
    {"verify", CLI_FLAG, FIELD(verify), .help = "fail if those triangles have a crack"},
    {.kind = CLI_GROUP, .offset = FIELD(style), .group = view_style_options},
    {"split", CLI_FLAG, FIELD(split), .help = "show naive tessellation on the left"},
    {"left", CLI_LIST, FIELD(left), .argument = "NAME[=VALUE],...",
     .help = "split, with these of the options above changed on the left"},
    {"reference", CLI_PATH, FIELD(reference), .argument = "MESH",
     .help = "show this mesh, such as the blob's sculpt, on the left"},
    {"blob-only", CLI_FLAG, FIELD(blob_only),
     .help = "only measure against it, for --view distance"},
    {"max-distance", CLI_NUMBER, FIELD(max_distance), .argument = "D", .low = 1e-30,
     .high = FLT_MAX,
     .help = "the distance that is drawn red (default: 1/500 of the reference's diagonal)"},
    {"up", CLI_CHOICE, FIELD(up), .choices = view_up_names,
     .help = "the blobs' axis that points up (default: as each says, else y)"},
    {"yaw", CLI_NUMBER, FIELD(yaw), .argument = "DEGREES",
     .help = "the camera's angle from +Z toward +X (default: 30)"},
    {"pitch", CLI_NUMBER, FIELD(pitch), .argument = "DEGREES", .low = -90, .high = 90,
     .help = "its angle above the horizon (default: 20; terrains: 35)"},
    {"target", CLI_TEXT, FIELD(target), .argument = "X,Y,Z",
     .help = "the point it looks at (default: the centre)"},
    {"distance", CLI_NUMBER, FIELD(distance), .argument = "D", .low = 1e-18, .high = 1e18,
     .help = "its distance from there (default: so that everything is in view)"},
    {"zoom", CLI_NUMBER, FIELD(zoom), .argument = "Z", .low = 1e-4, .high = 1e4,
     .help = "divide that distance by Z"},
    {"fov", CLI_NUMBER, FIELD(fov), .argument = "DEGREES", .low = 1, .high = 150,
     .help = "its vertical field of view (default: 35)"},
    {"freeze", CLI_TEXT, FIELD(freeze), .argument = "YAW,PITCH[,DISTANCE[,X,Y,Z]]",
     .help = "take the factors and the culling from this other camera"},
    {"light", CLI_TEXT, FIELD(light), .argument = "YAW,PITCH",
     .help = "the light's angles right of and above the camera (default: -45,35)"},
    {"size", CLI_TEXT, FIELD(size), .argument = "WxH", .help = "in pixels (default: 1280x800)"},
    {"msaa", CLI_INTEGER, FIELD(msaa), .argument = "N", .low = 1, .high = 32, .initial = 4,
     .help = "samples a pixel (default: 4)"},
    {"background", CLI_TEXT, FIELD(background), .argument = "RRGGBB",
     .help = "its colour, in hexadecimal (default: 30343c)"},
    {"row", CLI_FLAG, FIELD(row),
     .help = "stand several blobs side by side, not in their own coordinates"},
    {"time", CLI_NUMBER, FIELD(time), .argument = "SECONDS", .high = FLT_MAX,
     .help = "the moment of an animation (default: 0)"},
    {"panel", CLI_FLAG, FIELD(panel), .help = "put the panel into the screenshot"},
    {"no-panel", CLI_FLAG, FIELD(no_panel), .help = "open the window without it"},
    {.kind = CLI_GROUP, .offset = FIELD(crowd), .group = crowd_options},
    {.kind = CLI_GROUP, .offset = FIELD(terrain), .group = terrain_options},
    {0},
};

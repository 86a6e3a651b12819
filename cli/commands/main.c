#include "base/vec.h"
#include "cli/commands/commands.h"

#include <stdio.h>
#include <string.h>

static const cli_command *const commands[] = {
    &cli_pack, &cli_batch, &cli_terrain, &cli_verify,  &cli_compare, &cli_inspect,
    &cli_bake, &cli_index, &cli_seams,   &cli_density, &cli_height,
};

static void print_commands(FILE *stream) {
    fputs("usage: tesskit COMMAND [OPTION]...\n\n"
          "Prepares meshes and displacement maps for crack-free hardware tessellation.\n\n",
          stream);
    for (size_t i = 0; i < TESS_COUNT(commands); i++)
        fprintf(stream, "  %-9s%s\n", commands[i]->name, commands[i]->summary);
    fputs("\n'tesskit COMMAND --help' lists a command's options; 'tesskit --version' prints the "
          "version.\n",
          stream);
}

int main(int argc, char **argv) {
    if (argc < 2) {
        print_commands(stderr);
        return CLI_USAGE;
    }
    if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0) {
        print_commands(stdout);
        return CLI_DONE;
    }
    if (strcmp(argv[1], "--version") == 0) {
        printf("tesskit %s\n", tess_version());
        return CLI_DONE;
    }
    for (size_t i = 0; i < TESS_COUNT(commands); i++) {
        if (strcmp(argv[1], commands[i]->name) != 0) continue;
        char program[32];
        snprintf(program, sizeof program, "tesskit %s", commands[i]->name);
        return cli_main(program, commands[i], argc - 2, argv + 2);
    }
    fprintf(stderr, "tesskit: unknown command '%s'\nTry 'tesskit --help'.\n", argv[1]);
    return CLI_USAGE;
}

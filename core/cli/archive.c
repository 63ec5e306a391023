/* secant archive */
#include "archive/archive.h"
#include "cli/sweep_flags.h"

enum { KEY_MAX_MB = 0x100, USUAL_MEGABYTES = 10, MOST_MEGABYTES = 1000000 };

typedef struct {
    const char *results, *out;
    size_t megabytes;
} archive_options;

static error_t parse(int key, char *argument, struct argp_state *state) {
    archive_options *options = state->input;
    switch (key) {
    case 'o':
        options->out = argument;
        return 0;
    case KEY_MAX_MB:
        options->megabytes = options_count(state, "--max-mb", argument, MOST_MEGABYTES);
        return 0;
    case ARGP_KEY_ARG:
        if (options->results) {
            argp_error(state, "expected the results of one sweep");
        }
        options->results = argument;
        return 0;
    case ARGP_KEY_END:
        if (!options->results || !options->out || !*options->out) {
            argp_error(state, "expected a sweep's results, and --out with a folder");
        }
        return 0;
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

int archive_command(int argc, char **argv) {
    static const struct argp_option flags[] = {
        {"out", 'o', "DIR", 0, "The archive's folder, which must be new or empty", 0},
        {"max-mb", KEY_MAX_MB, "N", 0, "Leave out a data file of over N megabytes (default 10)", 0},
        {0},
    };
    static const struct argp parser = {
        .options = flags,
        .parser = parse,
        .args_doc = "DIR_OR_FILE --out DIR",
        .doc = "Writes a folder with the config of a sweep, and the files of yours that its runs "
               "read, as they were then. `secant run` works on it anywhere.\vIt says what it could "
               "not pack, as does its README.",
    };
    archive_options options = {.megabytes = USUAL_MEGABYTES};
    argp_parse(&parser, argc, argv, 0, NULL, &options);
    secant_error error;
    return archive_make(options.results, options.out, 1e6 * (double)options.megabytes, &error)
               ? cli_fail(&error)
               : EXIT_DONE;
}

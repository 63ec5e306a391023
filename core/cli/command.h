/* What the program's commands have in common. */
#ifndef SECANT_CLI_COMMAND_H
#define SECANT_CLI_COMMAND_H

#include <secant/types.h>

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_BAD_INPUT = 2 };

/* Each gets "secant NAME" as argv[0], parses the rest with argp, and returns the exit status. */
int solve_command(int argc, char **argv);
int eval_command(int argc, char **argv);
int list_command(int argc, char **argv);
int new_command(int argc, char **argv);
int check_command(int argc, char **argv);
int run_command(int argc, char **argv);
int submit_command(int argc, char **argv);
int merge_command(int argc, char **argv);
int tune_command(int argc, char **argv);
int report_command(int argc, char **argv);
int show_command(int argc, char **argv);
int export_command(int argc, char **argv);
int archive_command(int argc, char **argv);

/* Prints the error to stderr, and returns the exit status that its code calls for. */
int cli_fail(const secant_error *error);

#endif

/* The pace of a run's progress, on a clock that the test sets. */
#include "single/progress.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <unistd.h>

/* The lines of a run that makes an iteration each second. */
static size_t lines_in(int seconds, double interval) {
    FILE *log = tmpfile();
    cr_assert(log && dup2(fileno(log), STDERR_FILENO) >= 0);
    const double begun = 1e4;
    run_progress progress = run_progress_start(interval, begun);
    for (int i = 0; i <= seconds; i++) {
        run_progress_observe(&progress, &(secant_iteration){.iteration = i}, begun + i);
    }
    rewind(log);
    size_t lines = 0;
    for (int letter = 0; (letter = fgetc(log)) != EOF;) {
        lines += letter == '\n';
    }
    fclose(log);
    return lines;
}

enum { HOUR = 3600 };

Test(progress, begins_after_a_few_seconds) {
    cr_expect_eq(lines_in(2, NAN), 0);
    cr_expect_eq(lines_in(3, NAN), 1);
    cr_expect_eq(lines_in(9, NAN), 4);
}

Test(progress, thins_out_to_a_line_in_ten_minutes) {
    cr_expect_lt(lines_in(HOUR, NAN), 40);
    cr_expect_eq(lines_in(12 * HOUR, NAN) - lines_in(2 * HOUR, NAN), 60);
}

Test(progress, keeps_to_a_given_interval) {
    cr_expect_eq(lines_in(HOUR, 60), 60);
    cr_expect_eq(lines_in(10, 0), 11);
    cr_expect_eq(lines_in(HOUR, INFINITY), 0);
}

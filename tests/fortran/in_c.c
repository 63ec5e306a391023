/* The run that in_fortran.f90 must repeat. Usage: in_c METHOD free|boxed [KEY VALUE]... */
#include "objective.h"

#include <inttypes.h>
#include <secant/secant.h>
#include <stdio.h>
#include <string.h>

enum { N = 5 };

static void print_bits(double value) {
    int64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    printf(" %" PRId64, bits);
}

int main(int argc, char **argv) {
    secant_method *method = argc > 2 ? secant_method_create(NULL, argv[1], NULL) : NULL;
    secant_code code = method ? SECANT_OK : SECANT_BAD_INPUT;
    for (int i = 3; !code && i + 1 < argc; i += 2) {
        code = secant_method_set(method, argv[i], argv[i + 1], NULL);
    }
    double x[N] = {-1.2, 1, 0.5, 2, -0.3};
    const double lower[N] = {-2, -2, 0.75, -2, -2};
    const double upper[N] = {2, 0.5, 2, 1.5, 2};
    const bool is_boxed = method && strcmp(argv[2], "boxed") == 0;
    const secant_task task = {.size = sizeof task,
                              .n = N,
                              .x = x,
                              .objective = chained_rosenbrock,
                              .seed = 7,
                              .lower = is_boxed ? lower : NULL,
                              .upper = is_boxed ? upper : NULL};
    secant_result result;
    code = code ? code : secant_solve(method, &task, &result);
    secant_method_destroy(method);
    if (code) {
        return 2;
    }
    printf("%s %" PRId64 " %" PRId64 " %" PRId64, secant_status_name(result.status),
           result.iterations, result.evaluations, result.active_bounds);
    print_bits(result.f);
    print_bits(result.gnorm);
    for (size_t i = 0; i < N; i++) {
        print_bits(x[i]);
    }
    printf("\n%s\n", result.message);
}

/* The folder of CUTEst's files, which the project does not ship. */
#ifndef SECANT_TESTS_CUTEST_COLLECTION_H
#define SECANT_TESTS_CUTEST_COLLECTION_H

#include <criterion/criterion.h>
#include <stdlib.h>
#include <unistd.h>

static inline const char *collection_or_skip(void) {
    const char *folder = getenv("SECANT_CUTEST");
    folder = folder ? folder : SOURCE_ROOT "/../shared/cutest";
    if (access(folder, R_OK) != 0) {
        cr_skip_test("no CUTEst folder: set SECANT_CUTEST");
    }
    return folder;
}

#endif

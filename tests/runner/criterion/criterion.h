/* The part of Criterion's interface that the library's tests use, for cross builds. Criterion runs
 * each test by executing its program again, which an emulated program cannot do unless the kernel
 * has been set up for it. runner.c only forks. */
#ifndef SECANT_TESTS_RUNNER_CRITERION_H
#define SECANT_TESTS_RUNNER_CRITERION_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* A test, or without a name and a body, what a suite's tests share. */
typedef struct runner_entry {
    const char *suite, *name;
    void (*body)(void), (*init)(void), (*fini)(void);
    unsigned timeout; /* in seconds of a native run */
    struct runner_entry *next;
} runner_entry;

void runner_add(runner_entry *entry);
void runner_fail(const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void runner_log(const char *format, ...) __attribute__((format(printf, 1, 2)));
_Noreturn void runner_abort(void);
_Noreturn void runner_skip(const char *reason);

#define RUNNER_ENTRY(symbol, ...)                                                                  \
    __attribute__((constructor)) static void symbol(void) {                                        \
        static runner_entry entry = {__VA_ARGS__};                                                 \
        runner_add(&entry);                                                                        \
    }

#define TestSuite(group, ...) RUNNER_ENTRY(add_suite_##group, .suite = #group, __VA_ARGS__)
#define Test(group, test, ...)                                                                     \
    static void test_##group##_##test(void);                                                       \
    RUNNER_ENTRY(add_##group##_##test, .suite = #group, .name = #test,                             \
                 .body = test_##group##_##test, __VA_ARGS__)                                       \
    static void test_##group##_##test(void)

/* A message's format must be a literal. */
#define RUNNER_CHECK(then, holds, ...)                                                             \
    do {                                                                                           \
        if (!(holds)) {                                                                            \
            runner_fail(__FILE__, __LINE__, " " __VA_ARGS__);                                      \
            then;                                                                                  \
        }                                                                                          \
    } while (0)
#define cr_assert(holds, ...) RUNNER_CHECK(runner_abort(), holds, __VA_ARGS__)
#define cr_expect(holds, ...) RUNNER_CHECK((void)0, holds, __VA_ARGS__)

#define RUNNER_NEAR(a, b, most) ((a) - (b) <= (most) && (b) - (a) <= (most))

static inline bool runner_same_text(const char *a, const char *b) {
    return a && b && strcmp(a, b) == 0;
}

static inline bool runner_other_text(const char *a, const char *b) {
    return a && b && strcmp(a, b) != 0;
}

#define cr_assert_not(holds, ...) cr_assert(!(holds), __VA_ARGS__)
#define cr_assert_null(a, ...) cr_assert((a) == NULL, __VA_ARGS__)
#define cr_assert_not_null(a, ...) cr_assert((a) != NULL, __VA_ARGS__)
#define cr_assert_eq(a, b, ...) cr_assert((a) == (b), __VA_ARGS__)
#define cr_assert_neq(a, b, ...) cr_assert((a) != (b), __VA_ARGS__)
#define cr_assert_lt(a, b, ...) cr_assert((a) < (b), __VA_ARGS__)
#define cr_assert_leq(a, b, ...) cr_assert((a) <= (b), __VA_ARGS__)
#define cr_assert_gt(a, b, ...) cr_assert((a) > (b), __VA_ARGS__)
#define cr_assert_geq(a, b, ...) cr_assert((a) >= (b), __VA_ARGS__)
#define cr_assert_float_eq(a, b, most, ...) cr_assert(RUNNER_NEAR(a, b, most), __VA_ARGS__)
#define cr_assert_arr_eq(a, b, bytes, ...) cr_assert(memcmp(a, b, bytes) == 0, __VA_ARGS__)
#define cr_assert_str_eq(a, b, ...) cr_assert(runner_same_text(a, b), __VA_ARGS__)
#define cr_assert_str_neq(a, b, ...) cr_assert(runner_other_text(a, b), __VA_ARGS__)
#define cr_assert_str_not_empty(a, ...) cr_assert(runner_other_text(a, ""), __VA_ARGS__)

#define cr_expect_not(holds, ...) cr_expect(!(holds), __VA_ARGS__)
#define cr_expect_null(a, ...) cr_expect((a) == NULL, __VA_ARGS__)
#define cr_expect_not_null(a, ...) cr_expect((a) != NULL, __VA_ARGS__)
#define cr_expect_eq(a, b, ...) cr_expect((a) == (b), __VA_ARGS__)
#define cr_expect_neq(a, b, ...) cr_expect((a) != (b), __VA_ARGS__)
#define cr_expect_lt(a, b, ...) cr_expect((a) < (b), __VA_ARGS__)
#define cr_expect_leq(a, b, ...) cr_expect((a) <= (b), __VA_ARGS__)
#define cr_expect_gt(a, b, ...) cr_expect((a) > (b), __VA_ARGS__)
#define cr_expect_geq(a, b, ...) cr_expect((a) >= (b), __VA_ARGS__)
#define cr_expect_float_eq(a, b, most, ...) cr_expect(RUNNER_NEAR(a, b, most), __VA_ARGS__)
#define cr_expect_arr_eq(a, b, bytes, ...) cr_expect(memcmp(a, b, bytes) == 0, __VA_ARGS__)
#define cr_expect_str_eq(a, b, ...) cr_expect(runner_same_text(a, b), __VA_ARGS__)
#define cr_expect_str_neq(a, b, ...) cr_expect(runner_other_text(a, b), __VA_ARGS__)
#define cr_expect_str_not_empty(a, ...) cr_expect(runner_other_text(a, ""), __VA_ARGS__)

#define cr_assert_fail(...) cr_assert(false, __VA_ARGS__)
#define cr_skip_test runner_skip
#define cr_log_info runner_log

#endif

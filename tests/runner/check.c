/* The runner must fail what Criterion fails. tests/e2e/test_portable.py runs these. */
#include <criterion/criterion.h>
#include <math.h>
#include <signal.h>

static int prepared;

static void prepare(void) { prepared++; }

static void complain(void) { cr_expect(false); }

TestSuite(passes, .init = prepare);

Test(passes, every_check) {
    cr_assert_eq(prepared++, 1, "%s", "a message");
    cr_assert_float_eq(1.0, 1.25, 0.25);
    cr_assert_leq(1, 1);
    cr_assert_geq(1, 1);
    cr_assert_str_neq("a", "b");
}

Test(passes, in_its_own_process) { cr_assert_eq(prepared++, 1); }

Test(skips, when_told) { cr_skip_test("a reason"); }

#define FAILS(name, check, ...)                                                                    \
    Test(fails, assert_##name) { cr_assert##check(__VA_ARGS__); }                                  \
    Test(fails, expect_##name) { cr_expect##check(__VA_ARGS__); }

FAILS(plain, , false)
FAILS(not, _not, true)
FAILS(null, _null, getenv("PATH"))
FAILS(not_null, _not_null, strchr("a", 'b'))
FAILS(eq, _eq, 1, 2)
FAILS(neq, _neq, 1, 1)
FAILS(lt, _lt, 1, 1)
FAILS(leq, _leq, NAN, 1)
FAILS(gt, _gt, 1, 1)
FAILS(geq, _geq, 1, 2)
FAILS(above, _float_eq, 2.0, 1.0, 0.5)
FAILS(below, _float_eq, 1.0, 2.0, 0.5)
FAILS(nan, _float_eq, NAN, 1.0, 0.5)
FAILS(arr_eq, _arr_eq, "ab", "ac", 2)
FAILS(str_eq, _str_eq, "a", "ab")
FAILS(str_neq, _str_neq, "a", "a")
FAILS(str_not_empty, _str_not_empty, "")

Test(fails, outright) { cr_assert_fail("as told"); }

Test(fails, afterwards, .fini = complain) {}

Test(fails, by_a_signal) { raise(SIGKILL); }

Test(fails, by_leaving_early) { exit(0); }

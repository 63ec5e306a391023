/* Seeded studies with a known truth, judged as a report judges them. */
#ifndef SECANT_TESTS_SIMULATION_H
#define SECANT_TESTS_SIMULATION_H

#include <stddef.h>

/* Of the noise in a log cost. Student's t with 2 degrees of freedom has no variance, and Cauchy's
 * distribution no mean. */
typedef enum { NORMAL_TAILS, STUDENT_TAILS, CAUCHY_TAILS, TAIL_KINDS } noise_tails;

typedef struct {
    size_t families, methods; /* each method is compared with one baseline */
    noise_tails tails;
    double ratio; /* the true one of the first method; the others' is 1 */
    size_t trials;
} simulated_study;

typedef struct {
    double any_verdict;   /* the share of the trials with some `cheaper` or `costlier` */
    double first_cheaper; /* with `cheaper` for the first method */
    double first_covered; /* whose interval holds its true ratio */
} simulated_shares;

simulated_shares simulate(const simulated_study *study);

#endif

/* Ask and tell: a solve in which the caller makes the evaluations. Its steps are those of
 * secant_solve, bit for bit, and it can be saved between any two calls.
 *
 *     secant_stepper *stepper = secant_stepper_create(NULL, &task, &error);
 *     for (const double *x; (x = secant_stepper_ask(stepper));) {
 *         const double f = objective(n, x, g);
 *         if (secant_stepper_tell(stepper, f, n, g, &error)) break;
 *     }
 *
 * The solve runs on a thread of its own, but only while a call here waits for it. Plugins, and the
 * task's other functions, are called on that thread. One thread at a time may use a stepper. */
#ifndef SECANT_STEPPER_H
#define SECANT_STEPPER_H

#include <secant/secant.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct secant_stepper secant_stepper;

/* Takes what secant_solve does, but for the task's objective, and for ranks. The task's x, bounds
 * and states are copied, and x is never written. The method, and all else that the task points to,
 * must last as long as the stepper. Returns NULL on failure. */
SECANT_API secant_stepper *secant_stepper_create(secant_method *method, const secant_task *task,
                                                 secant_error *error);
SECANT_API void secant_stepper_destroy(secant_stepper *stepper);

/* The point to evaluate, which is the same until it has been told; or NULL if the run has ended. */
SECANT_API const double *secant_stepper_ask(secant_stepper *stepper);

/* Takes f and the n entries of g at that point, and runs on until another is needed. If f is not
 * finite, g may be NULL. A call that fails, as when no point has been asked for, changes nothing.
 */
SECANT_API secant_code secant_stepper_tell(secant_stepper *stepper, double f, size_t n,
                                           const double *g, secant_error *error);

/* Ends the run at its iterate, as SECANT_CANCELLED, unless it has ended. */
SECANT_API secant_code secant_stepper_cancel(secant_stepper *stepper, secant_error *error);

/* The newest row of the trace, without the plugins' own values; or NULL if there is none yet. It
 * has the iterate and its f and g, which are the answer once the run has ended. */
SECANT_API const secant_iteration *secant_stepper_iterate(const secant_stepper *stepper);

/* NULL until the run has ended. */
SECANT_API const secant_result *secant_stepper_result(const secant_stepper *stepper);

/* All of the stepper, as bytes that last until the next call; or NULL on failure. */
SECANT_API const void *secant_stepper_bytes(secant_stepper *stepper, size_t *count,
                                            secant_error *error);

/* Replaces the file only once the new one is whole. */
SECANT_API secant_code secant_stepper_write(secant_stepper *stepper, const char *path,
                                            secant_error *error);

/* A stepper from those bytes, and from that file. Give the method and the task that it was created
 * with; the task's x, seed and states are not read. They return NULL on failure. */
SECANT_API secant_stepper *secant_stepper_load(secant_method *method, const secant_task *task,
                                               const void *bytes, size_t count,
                                               secant_error *error);
SECANT_API secant_stepper *secant_stepper_read(secant_method *method, const secant_task *task,
                                               const char *path, secant_error *error);

#ifdef __cplusplus
}
#endif
#endif

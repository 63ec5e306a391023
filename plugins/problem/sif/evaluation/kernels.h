/* The loops over a block of lanes, where evaluation spends its time. A lane is one element or one
 * group. */
#ifndef SIF_KERNELS_H
#define SIF_KERNELS_H

#include "../reader.h"

/* Long enough to hide the cost of dispatch; short enough for a formula to stay in the cache. */
enum { SIF_BLOCK = 1024 };

/* Each operation, with its value from the operands a, b and c. False is 0 and true is 1. SCALE is
 * the product in a chain rule, where 0 times an infinite slope is 0. */
#define SIF_OPERATIONS(X)                                                                          \
    X(ADD, a + b)                                                                                  \
    X(SUBTRACT, a - b)                                                                             \
    X(MULTIPLY, (a) * (b))                                                                         \
    X(DIVIDE, a / b)                                                                               \
    X(MULTIPLY_ADD, (a) * (b) + c)                                                                 \
    X(MULTIPLY_SUBTRACT, (a) * (b)-c)                                                              \
    X(SUBTRACT_PRODUCT, c - a * b)                                                                 \
    X(MULTIPLY_TWICE, (a) * (b) * (c))                                                             \
    X(ADD_TWICE, a + b + c)                                                                        \
    X(SCALE, a == 0 || b == 0 ? 0 : (a) * (b))                                                     \
    X(SCALE_ADD, (a == 0 || b == 0 ? 0 : (a) * (b)) + c)                                           \
    X(POWER, pow(a, b))                                                                            \
    X(ABS, fabs(a))                                                                                \
    X(SQRT, sqrt(a))                                                                               \
    X(EXP, exp(a))                                                                                 \
    X(LOG, log(a))                                                                                 \
    X(LOG10, log10(a))                                                                             \
    X(SIN, sin(a))                                                                                 \
    X(COS, cos(a))                                                                                 \
    X(TAN, tan(a))                                                                                 \
    X(ASIN, asin(a))                                                                               \
    X(ACOS, acos(a))                                                                               \
    X(ATAN, atan(a))                                                                               \
    X(ATAN2, atan2(a, b))                                                                          \
    X(SINH, sinh(a))                                                                               \
    X(COSH, cosh(a))                                                                               \
    X(TANH, tanh(a))                                                                               \
    X(ASINH, asinh(a))                                                                             \
    X(ACOSH, acosh(a))                                                                             \
    X(ATANH, atanh(a))                                                                             \
    X(ERF, erf(a))                                                                                 \
    X(ERFC, erfc(a))                                                                               \
    X(ERFC_SCALED, erfc_scaled(a))                                                                 \
    X(TRUNCATE, trunc(a))                                                                          \
    X(ROUND, round(a))                                                                             \
    X(MOD, fmod(a, b))                                                                             \
    X(SIGN, copysign(a, b))                                                                        \
    X(MIN, a < b || a != a ? a : b)                                                                \
    X(MAX, a > b || a != a ? a : b)                                                                \
    X(LESS, a < b)                                                                                 \
    X(LESS_EQUAL, a <= b)                                                                          \
    X(EQUAL, a == b)                                                                               \
    X(SELECT, a != 0 ? b : c)

#define SIF_ENUMERATE(name, value) SIF_##name,
typedef enum { SIF_CONSTANT, SIF_INPUT, SIF_OPERATIONS(SIF_ENUMERATE) } sif_operation;
#undef SIF_ENUMERATE

/* `result` overlaps no operand. Operands that the operation ignores must still be readable. */
typedef struct {
    sif_operation operation;
    uint32_t operands[3]; /* registers */
    double *result;
} sif_instruction;

void sif_execute(const sif_instruction *instructions, size_t length, const double *const *registers,
                 size_t count);

/* Where a block's lanes lie in a vector: at list[i], or if there is no list at first + i·step.
 * The step is 0 or 1. Loops in a file mostly give those, and they need no gather or scatter. */
typedef struct {
    const uint32_t *list;
    uint32_t first, step;
} sif_places;

/* Returns the lanes: in the vector itself if they are adjacent there, or else in `buffer`. */
const double *sif_gather(const sif_places *places, size_t count, const double *vector,
                         double *buffer);

/* Lanes that are still to be multiplied out: scale times one to three factors. The kernels that
 * store, add or sum them do that on the way, which saves passes over the block. */
typedef struct {
    double scale;
    size_t factor_count;
    const double *factors[3];
} sif_product;

void sif_store(const sif_product *product, size_t count, double *result);
double sif_sum(const sif_product *product, size_t count);

/* Adds each lane to the vector at its place. */
void sif_scatter(const sif_product *product, size_t count, const sif_places *places,
                 double *vector);

/* Adds scale·(from[i] + … + from[i + width − 1]) to each to[i]. */
void sif_add_windows(double scale, size_t width, size_t count, const double *from, double *to);

#endif

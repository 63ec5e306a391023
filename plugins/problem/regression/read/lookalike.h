#ifndef SECANT_REGRESSION_LOOKALIKE_H
#define SECANT_REGRESSION_LOOKALIKE_H

#include "cells.h"

/* Whether two labels differ only in letter case, blanks, a final period, the width of their
 * letters, or how accents are encoded. Single letters, such as "a" and "A", never do. */
bool labels_look_alike(cell a, cell b);

#endif

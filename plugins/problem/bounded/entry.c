#include "problems.h"

SECANT_EXPORT(&torsion_problem, &obstacle_problem, &nnls_problem);

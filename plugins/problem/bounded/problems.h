/* The built-in problems with bounds. */
#ifndef SECANT_BOUNDED_PROBLEMS_H
#define SECANT_BOUNDED_PROBLEMS_H

#include <secant/plugin.h>

#define BOUNDED_PROBLEM(name_) .kind = SECANT_PROBLEM, .name = (name_), .replaceable = true

extern const secant_plugin torsion_problem, obstacle_problem, nnls_problem;

#endif

/* Holds a run that is saved and resumed to the one that is not. */
#ifndef SECANT_TESTS_PAUSING_H
#define SECANT_TESTS_PAUSING_H

#include <secant/secant.h>

/* It pauses at early iterations and at some later ones. task.x is left at the start. */
void check_pauses_change_no_bit(const char *settings, secant_task task);

#endif

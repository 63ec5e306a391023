#ifndef SECANT_BENCH_TWO_LOOP_H
#define SECANT_BENCH_TWO_LOOP_H

#include <secant/plugin.h>

extern const secant_plugin two_loop;

#endif

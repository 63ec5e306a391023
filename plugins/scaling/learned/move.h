/* One move of the diagonal D towards |y/s|. */
#ifndef SECANT_SCALING_MOVE_H
#define SECANT_SCALING_MOVE_H

#include <secant/plugin.h>

enum { TILE = 32 };

/* With r² = (1 + of_y·y²/D)/(1 + of_s·s²·D) and t = (gain·D − 1)/(gain·D + 1):
 * D ← gain·D·max(r, least_ratio)·(1 − shrink·t). r is at most most_ratio, unless the numerator of
 * r² is above `dominant`. */
typedef struct {
    const void *s, *y;
    bool single; /* whether they hold floats */
    double of_s, of_y, least_ratio, most_ratio, dominant, shrink, gain;
    float most; /* D stays within this factor of 1. As a constant it would compile to slower code */
    float *tail; /* TILE entries: the last of D, padded with entries that see no pairs */
} diagonal_move;

/* The fastest piece that this processor runs. It takes a diagonal_move, and returns Σt. */
secant_piece move_piece(void);

#endif

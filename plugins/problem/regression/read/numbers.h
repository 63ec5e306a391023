/* Numbers as spreadsheets and programs write them, in any locale. */
#ifndef SECANT_REGRESSION_NUMBERS_H
#define SECANT_REGRESSION_NUMBERS_H

#include "cells.h"

typedef struct {
    char mark;    /* the decimal one; the other of '.' and ',' may part thousands */
    bool certain; /* otherwise a lone mark of thousands, as in 1,234, is no number */
} notation;

/* Correctly rounded; false unless the cell is one finite number. TRUE and FALSE are 1 and 0. */
bool number_read(cell text, notation style, double *value);

static inline bool is_number_with(cell text, char mark) {
    double value = 0;
    return number_read(text, (notation){mark, true}, &value);
}

static inline bool is_number(cell text) {
    return is_number_with(text, '.') || is_number_with(text, ',');
}

static inline bool is_digits(cell text) {
    size_t count = 0;
    while (count < text.length && text.at[count] >= '0' && text.at[count] <= '9') {
        count++;
    }
    return count > 0 && count == text.length;
}

size_t row_count_numbers(const row_reader *row);

#endif

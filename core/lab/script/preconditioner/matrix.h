/* A matrix in Lua is a list of rows, each a table from a column's number to its entry. So a list
 * of numbers is a dense row, and what a row lacks is 0. */
#ifndef SECANT_SCRIPT_MATRIX_H
#define SECANT_SCRIPT_MATRIX_H

#include "script/instance.h"

/* It starts as zero bytes. Its columns are sorted within each row. */
typedef struct {
    secant_matrix view;
    void *memory;
} script_matrix;

/* Reads the value on top of the stack, with n columns; and n rows, if `is_square`. It runs no Lua
 * code. On failure it fails the run. */
bool script_matrix_read(secant_context *context, const char *what, bool is_square,
                        script_matrix *matrix);
void script_matrix_free(script_matrix *matrix);

bool script_matrix_equal(const script_matrix *a, const script_matrix *b);

/* For a square one, which may be missing. Returns false if memory runs out. */
bool script_matrix_carry(script_matrix *matrix, size_t n, secant_carrier *carrier);

/* Pushes any matrix in that form, or raises an error if its layout is invalid. */
void script_matrix_push(lua_State *lua, const secant_matrix *matrix);

#endif

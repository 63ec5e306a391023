#include "matrix.h"

#include <math.h>
#include <string.h>

/* Keeps the count of entries within LAPACK's integers. */
enum { MOST_ENTRIES = 1 << 28 };

/* Asymmetry up to this share of the largest entry is taken for rounding. */
static const double ASYMMETRY = 1e-6;

matrix matrix_zeros(lua_State *lua, int rows, int columns) {
    matrix a = {rows, columns, false, NULL};
    if (entry_count(&a) > MOST_ENTRIES) {
        luaL_error(lua, "a %d×%d matrix is too large", rows, columns);
    }
    const size_t bytes = entry_count(&a) * sizeof(double);
    luaL_checkstack(lua, LUA_MINSTACK, NULL);
    a.at = memset(lua_newuserdatauv(lua, bytes, 0), 0, bytes);
    return a;
}

matrix vector_zeros(lua_State *lua, int length) {
    matrix v = matrix_zeros(lua, length, 1);
    v.is_vector = true;
    return v;
}

matrix matrix_identity(lua_State *lua, int order) {
    const matrix a = matrix_zeros(lua, order, order);
    for (int i = 0; i < order; i++) {
        *entry(&a, i, i) = 1;
    }
    return a;
}

/* The matrices of `pairs` have no entries until they are asked for. */
static int length_of(lua_State *lua, int index) {
    index = lua_absindex(lua, index);
    if (lua_istable(lua, index) && luaL_callmeta(lua, index, "__fill")) {
        lua_pop(lua, 1);
    }
    const lua_Unsigned length = lua_istable(lua, index) ? lua_rawlen(lua, index) : 0;
    return length < MOST_ENTRIES ? (int)length : MOST_ENTRIES;
}

/* `row` counts from 1, and is 0 for a vector. */
static void read_numbers(lua_State *lua, int index, const char *name, int row, double *to,
                         int count) {
    for (int j = 1; j <= count; j++) {
        if (lua_rawgeti(lua, index, j) != LUA_TNUMBER) {
            const char *type = luaL_typename(lua, -1);
            luaL_error(lua, "%s[%d] must be a number, not %s",
                       row ? lua_pushfstring(lua, "%s[%d]", name, row) : name, j, type);
        }
        to[j - 1] = lua_tonumber(lua, -1);
        lua_pop(lua, 1);
    }
}

matrix array_read(lua_State *lua, int index, const char *name) {
    index = lua_absindex(lua, index);
    const int rows = length_of(lua, index);
    if (rows == 0) {
        luaL_error(lua, "%s must be a list of rows or of numbers, not %s", name,
                   lua_istable(lua, index) ? "an empty table" : luaL_typename(lua, index));
    }
    const bool is_vector = lua_rawgeti(lua, index, 1) != LUA_TTABLE;
    const int columns = length_of(lua, -1);
    lua_pop(lua, 1);
    const matrix a = is_vector ? vector_zeros(lua, rows) : matrix_zeros(lua, rows, columns);
    if (is_vector) {
        read_numbers(lua, index, name, 0, a.at, rows);
    } else if (columns == 0) {
        luaL_error(lua, "the first row of %s is empty", name);
    }
    for (int i = 0; !is_vector && i < rows; i++) {
        lua_rawgeti(lua, index, i + 1);
        if (length_of(lua, -1) != columns) {
            luaL_error(lua, "row %d of %s has %d entries, but row 1 has %d", i + 1, name,
                       length_of(lua, -1), columns);
        }
        read_numbers(lua, lua_gettop(lua), name, i + 1, entry(&a, i, 0), columns);
        lua_pop(lua, 1);
    }
    return a;
}

const char *matrix_describe(lua_State *lua, const matrix *a) {
    return a->is_vector ? lua_pushfstring(lua, "a vector of %d", a->rows)
                        : lua_pushfstring(lua, "a %d×%d matrix", a->rows, a->columns);
}

matrix matrix_read(lua_State *lua, int index, const char *name) {
    const matrix a = array_read(lua, index, name);
    if (a.is_vector) {
        luaL_error(lua, "%s must be a matrix, which is a list of rows, not %s", name,
                   matrix_describe(lua, &a));
    }
    return a;
}

matrix vector_read(lua_State *lua, int index, const char *name) {
    const matrix v = array_read(lua, index, name);
    if (!v.is_vector) {
        luaL_error(lua, "%s must be a vector, not %s", name, matrix_describe(lua, &v));
    }
    return v;
}

void matrix_require_finite(lua_State *lua, const matrix *a, const char *name) {
    for (size_t i = 0; i < entry_count(a); i++) {
        if (!isfinite(a->at[i])) {
            luaL_error(lua, "%s is not finite in row %d", name, (int)i / a->columns + 1);
        }
    }
}

void matrix_require_same_rows(lua_State *lua, const matrix *a, const matrix *b) {
    if (b->rows != a->rows) {
        luaL_error(lua, "the shapes do not match: A is %s, and B is %s", matrix_describe(lua, a),
                   matrix_describe(lua, b));
    }
}

void matrix_check_info(lua_State *lua, int info) {
    if (info != 0) {
        luaL_error(lua, "LAPACK failed, with info = %d", info);
    }
}

matrix square_read(lua_State *lua, int index, const char *name) {
    const matrix a = matrix_read(lua, index, name);
    if (a.rows != a.columns) {
        luaL_error(lua, "%s must be square, not %s", name, matrix_describe(lua, &a));
    }
    matrix_require_finite(lua, &a, name);
    return a;
}

matrix symmetric_read(lua_State *lua, int index, const char *name) {
    const matrix a = square_read(lua, index, name);
    double largest = 0;
    for (size_t i = 0; i < entry_count(&a); i++) {
        largest = fmax(largest, fabs(a.at[i]));
    }
    for (int i = 0; i < a.rows; i++) {
        for (int j = 0; j < i; j++) {
            const double below = *entry(&a, i, j);
            const double above = *entry(&a, j, i);
            if (fabs(below - above) > ASYMMETRY * largest) {
                luaL_error(lua, "%s must be symmetric, but %s[%d][%d] is %f and %s[%d][%d] is %f",
                           name, name, i + 1, j + 1, below, name, j + 1, i + 1, above);
            }
            *entry(&a, i, j) = *entry(&a, j, i) = below + (above - below) / 2;
        }
    }
    return a;
}

static void push_numbers(lua_State *lua, const double *values, int count) {
    lua_createtable(lua, count, 0);
    for (int i = 0; i < count; i++) {
        lua_pushnumber(lua, values[i]);
        lua_rawseti(lua, -2, i + 1);
    }
}

int matrix_push(lua_State *lua, const matrix *a) {
    if (a->is_vector) {
        push_numbers(lua, a->at, a->rows);
        return 1;
    }
    lua_createtable(lua, a->rows, 0);
    for (int i = 0; i < a->rows; i++) {
        push_numbers(lua, entry(a, i, 0), a->columns);
        lua_rawseti(lua, -2, i + 1);
    }
    return 1;
}

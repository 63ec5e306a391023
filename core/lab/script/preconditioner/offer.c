#include "script/preconditioner/offer.h"

#include "script/preconditioner/parts.h"

static void apply(size_t n, const double *x, secant_operation operation, const double *v,
                  double *out, void *user) {
    (void)n;
    const script_offer *offer = user;
    parts_apply(offer->problem, offer->parts, x, operation, v, out);
}

static const secant_matrix *read_part(script_offer *offer, script_part part, const double *x) {
    const bool is_square = part == PART_MATRIX;
    const bool is_read =
        parts_push_matrix(offer->problem, offer->parts, part, x) &&
        script_matrix_read(offer->problem, is_square ? "M" : "J", is_square, &offer->matrix);
    return is_read ? &offer->matrix.view : NULL;
}

static const secant_matrix *matrix(size_t n, const double *x, void *offer) {
    (void)n;
    return read_part(offer, PART_MATRIX, x);
}

static const secant_matrix *jacobian(size_t n, const double *x, void *offer) {
    (void)n;
    return read_part(offer, PART_JACOBIAN, x);
}

void script_offer_create(secant_context *problem, script_offer *offer) {
    lua_State *lua = instance_lua(problem);
    if (lua_isnil(lua, SLOT_PRECONDITIONER) || !SECANT_HAS(problem, preconditioner)) {
        return;
    }
    offer->problem = problem;
    offer->parts = parts_unpack(problem, SLOT_PRECONDITIONER);
    const int operations = parts_operations(problem, offer->parts);
    offer->given = (secant_preconditioner){
        .size = sizeof offer->given,
        .apply = operations ? apply : NULL,
        .operations = operations,
        .matrix = parts_have(problem, offer->parts, PART_MATRIX) ? matrix : NULL,
        .jacobian = parts_have(problem, offer->parts, PART_JACOBIAN) ? jacobian : NULL,
        .is_fixed = parts_are_fixed(problem, offer->parts),
        .user = offer};
    problem->preconditioner = &offer->given;
}

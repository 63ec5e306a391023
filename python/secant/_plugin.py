"""The structs of secant/plugin.h, as far as this package reads them. They grow only at the end."""
from ctypes import (CFUNCTYPE, POINTER, Structure, c_bool, c_char_p, c_double, c_int, c_int64,
                    c_size_t, c_uint64, c_void_p)

INIT, PROBLEM, PRECONDITIONER = 0, 4, 11  # secant_kind
BLOCKS = ("ss", "sy", "yy", "sg", "yg", "gg")  # secant_block

Vector = POINTER(c_double)


class Setting(Structure):
    _fields_ = [("name", c_char_p), ("value", c_char_p)]


class Option(Structure):
    _fields_ = [("name", c_char_p), ("description", c_char_p), ("type", c_int),
                ("default_value", c_double), ("min", c_double), ("max", c_double),
                ("choices", c_char_p)]


class Request(Structure):
    _fields_ = [("size", c_size_t), ("name", c_char_p), ("kind", c_int),
                ("settings", POINTER(Setting)), ("setting_count", c_size_t), ("n", c_size_t),
                ("memory", c_size_t), ("seed", c_uint64), ("skip_create", c_bool)]


class RunView(Structure):
    _fields_ = [("size", c_size_t), ("iteration", c_int64), ("evaluations", c_int64),
                ("f", c_double), ("gnorm", c_double), ("radius", c_double), ("rho", c_double),
                ("accepted", c_bool), ("exact", c_bool), ("zeta", c_double), ("zeta_c", c_double),
                ("sy", c_double), ("sbs", c_double), ("pairs", c_size_t), ("oracle", c_void_p),
                ("has_bounds", c_bool)]


class Products(Structure):
    _fields_ = [("size", c_size_t), ("count", c_size_t), ("ss", Vector), ("sy", Vector),
                ("yy", Vector), ("sg", Vector), ("yg", Vector), ("gg", c_double), ("f", Vector),
                ("f_new", Vector), ("slope", Vector), ("slope_new", Vector),
                ("fetch_entry", CFUNCTYPE(c_double, c_void_p, c_int, c_size_t, c_size_t)),
                ("fetch_block", CFUNCTYPE(Vector, c_void_p, c_int)), ("source", c_void_p)]


class Scales(Structure):
    _fields_ = [("size", c_size_t), ("zeta", c_double), ("zeta_c", c_double)]


class Matrix(Structure):
    _fields_ = [("rows", c_size_t), ("columns", c_size_t), ("values", Vector),
                ("starts", POINTER(c_int64)), ("indices", POINTER(c_int64))]


ApplyFunction = CFUNCTYPE(None, c_size_t, Vector, c_int, Vector, Vector, c_void_p)
MatrixFunction = CFUNCTYPE(c_void_p, c_size_t, Vector, c_void_p)


class Preconditioner(Structure):
    _fields_ = [("size", c_size_t), ("apply", ApplyFunction), ("operations", c_int),
                ("matrix", MatrixFunction), ("jacobian", MatrixFunction), ("is_fixed", c_bool),
                ("user", c_void_p)]


class Context(Structure):
    pass


class Host(Structure):
    _fields_ = [("size", c_size_t), ("allocate", c_void_p), ("fail", c_void_p),
                ("trace", CFUNCTYPE(None, POINTER(Context), c_char_p, c_double))]


class Carrier(Structure):
    _fields_ = [("size", c_size_t), ("restoring", c_bool),
                ("move", CFUNCTYPE(c_bool, c_void_p, c_void_p, c_size_t))]


CarryFunction = CFUNCTYPE(None, POINTER(Context), POINTER(Carrier))
InitFunction = CFUNCTYPE(None, POINTER(Context), POINTER(Products), POINTER(Scales))


class Plugin(Structure):
    _fields_ = [("kind", c_int), ("name", c_char_p), ("description", c_char_p),
                ("options", POINTER(Option)), ("open_options", c_bool), ("extension", c_char_p),
                ("family", c_char_p), ("data", c_void_p), ("state_size", c_size_t),
                ("create", c_void_p), ("destroy", c_void_p), ("init", InitFunction),
                ("keep", c_void_p), ("update", c_void_p), ("subproblem", c_void_p),
                ("radius", c_void_p), ("start", CFUNCTYPE(None, POINTER(Context), c_void_p)),
                ("evaluate", CFUNCTYPE(c_double, POINTER(Context), c_void_p, c_void_p)),
                ("describe", c_void_p), ("solve", c_void_p), ("revise", c_void_p),
                ("scaling", c_void_p), ("needs_diagonal", c_bool), ("first_step", c_void_p),
                ("eigenvalues", c_void_p), ("diagonal", c_void_p), ("contract", c_int),
                ("replaceable", c_bool), ("source_is_optional", c_bool), ("carry", CarryFunction),
                ("takes_bounds", c_bool), ("lean", c_bool), ("first_loop", c_void_p),
                ("second_loop", c_void_p), ("on_demand", c_bool)]


Context._fields_ = [("size", c_size_t), ("host", POINTER(Host)), ("plugin", POINTER(Plugin)),
                    ("options", Vector), ("extra", POINTER(Setting)), ("extra_count", c_size_t),
                    ("source", c_char_p), ("n", c_size_t), ("memory", c_size_t), ("seed", c_uint64),
                    ("state", c_void_p), ("family", c_char_p), ("run", POINTER(RunView)),
                    ("contract", c_int), ("has_diagonal", c_bool), ("has_keep", c_bool),
                    ("takes_bounds", c_bool), ("lower", Vector), ("upper", Vector),
                    ("lean", c_bool), ("cut_share", c_double), ("cut_after", c_int64),
                    ("reach", c_size_t), ("first", c_size_t), ("whole_n", c_size_t),
                    ("has_hessp", c_bool), ("has_true_f", c_bool), ("partner", c_void_p),
                    ("from_use", c_bool), ("callees", c_void_p),
                    ("preconditioner", POINTER(Preconditioner))]

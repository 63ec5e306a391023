"""The arguments of `secant.torch.Secant`, as settings of a method."""
import math
import os
from numbers import Real
from typing import Any, Dict, List

import torch

from ._keywords import MOST_MEMORY, NO_LIMIT, is_setting
from ._method import open_method, open_registry

SHARED = ("max_iter", "max_eval", "tolerance_grad", "tolerance_change", "history_size", "maximize",
          "method")
IN_LBFGS = {"maxiter": "max_iter", "max_iterations": "max_iter", "maxfun": "max_eval",
            "max_evaluations": "max_eval", "maxcor": "history_size"}


def run_options(given: Dict[str, Any]) -> Dict[str, Any]:
    """The caller's loop decides when to stop, so by default a run ends only when it is stuck."""
    for name in given:
        if name in IN_LBFGS:
            raise TypeError(f"Secant takes {IN_LBFGS[name]} in place of {name}")
        if name not in ("seed", "plugin_path") and not is_setting(name):
            raise TypeError(f"Secant got an unexpected keyword argument {name!r}")
    return {"stop_rule": "careful", "gtol": 0, "max_iterations": NO_LIMIT,
            "max_evaluations": NO_LIMIT, **given}


def group_settings(group: Dict[str, Any]) -> Dict[str, Any]:
    memory = group["history_size"]
    is_count = memory not in (None, "auto")
    return {"method": group["method"],
            "memory": min(int(memory), MOST_MEMORY) if is_count else memory}


def check_groups(groups: List[Dict[str, Any]]) -> None:
    first = groups[0]
    for name in SHARED:
        if any(group[name] != first[name] for group in groups):
            raise ValueError(f"all parameter groups must have the same {name}, since one run "
                             "moves them together")
    for name in "max_iter", "max_eval", "tolerance_grad", "tolerance_change":
        if not first[name] >= (0 if name.startswith("max") else -math.inf):
            raise ValueError(f"Invalid {name}: {first[name]}")


def check_unused(lr: Any, line_search_fn: Any) -> None:
    """They have no effect, but what LBFGS refuses is a mistake here too."""
    if isinstance(lr, torch.Tensor) and lr.numel() != 1:
        raise ValueError("Tensor lr must be 1-element")
    if not lr >= 0:
        raise ValueError(f"Invalid learning rate: {lr}")
    if line_search_fn not in (None, "strong_wolfe"):
        raise ValueError(f"line_search_fn must be None or 'strong_wolfe', not {line_search_fn!r}")


def check_method(group: Dict[str, Any], options: Dict[str, Any]) -> None:
    """Before any step. Functions and arrays are checked when a run starts."""
    settings = {name: value for name, value in {**options, **group_settings(group)}.items()
                if is_setting(name) and isinstance(value, (str, Real, os.PathLike))}
    with open_registry(options.get("plugin_path", ())) as registry:
        with open_method(registry, group["method"], settings):
            pass

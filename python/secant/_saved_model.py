"""The model that a saved run's next step would use."""
import re
from ctypes import create_string_buffer, sizeof
from typing import Any, Dict

import numpy as np

from ._bounds import read_bounds
from ._guard import Guard
from ._init import take_init
from ._library import Error, Result, Task, checked, exception, library
from ._method import open_method, open_registry
from ._model import Model
from ._plugin import Vector
from ._snapshots import Keeper


def saved_settings(state: Any) -> Dict[str, str]:
    error = Error()
    size = checked(library.secant_state_settings(state, None, 0, error), error)
    text = create_string_buffer(size)
    checked(library.secant_state_settings(state, text, size, error), error)
    lines = text.raw.decode(errors="surrogateescape").split("\0")
    return {key: value for key, _, value in (line.partition(" = ") for line in lines if line)}


def settings_for(state: Any, given: Dict[str, Any]) -> Dict[str, Any]:
    """Reading a state runs no code, so the caller must name any file of theirs again."""
    saved = saved_settings(state)
    for key, value in saved.items():
        if key not in given and "." not in key and re.search(r"/|\.[A-Za-z]", value):
            raise ValueError(f"the saved run has plugins of your own, which a state does not load "
                             f"by itself: pass {key}={value!r}")
    # Whatever precision the pairs were in, this one restores it.
    return {"single_from": 0, **saved, **given}


def saved_model(state: Any, bounds: Any, plugin_path: Any, given: Dict[str, Any]) -> Model:
    n, guard, result = state.contents.n, Guard(), Result()
    task, box = Task(size=sizeof(Task), resume=state), read_bounds(bounds, n)
    if box is not None:
        task.lower, task.upper = (side.ctypes.data_as(Vector) for side in box)
    keeper = Keeper(task, guard, np.empty(0))
    settings = settings_for(state, given)
    init = take_init(settings, guard)
    with open_registry(plugin_path) as registry:
        if init is not None:
            init.join(registry)
        with open_method(registry, None, settings) as method:
            code = guard.run(library.secant_state_model, method, task, result)
    if code != 0:
        raise exception(code, result.message)
    return Model(keeper.kept[0])

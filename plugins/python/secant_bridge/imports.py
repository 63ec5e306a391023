"""Acts on a package as soon as the user's code has imported it."""
import importlib.machinery
import sys
from types import ModuleType
from typing import Any, Callable


class Finder:
    def __init__(self, package: str, act: Callable[[ModuleType], None]) -> None:
        self.package, self.act = package, act

    def find_spec(self, name: str, path: Any, target: Any = None) -> Any:
        spec: Any = name == self.package and importlib.machinery.PathFinder.find_spec(name, path)
        if not spec or not spec.loader:
            return None
        execute = spec.loader.exec_module

        def execute_and_act(module: ModuleType) -> None:
            execute(module)
            self.act(module)

        spec.loader.exec_module = execute_and_act
        return spec


def after_import(package: str, act: Callable[[ModuleType], None]) -> None:
    sys.meta_path.insert(0, Finder(package, act))

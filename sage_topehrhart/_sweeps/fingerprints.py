"""
A hash by which a store knows a user's function again, in another run.

It covers the code and the data that the code refers to, since a stored answer is wrong once either has
changed. A pickle would not serve: it holds caches and addresses, which differ from run to run.
"""

import dis
import re
import sys
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from hashlib import sha256
from numbers import Number
from pathlib import PurePath
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from sage.misc.cachefunc import CachedFunction
from sage.misc.lazy_import import LazyImport
from sage.structure.sage_object import SageObject

from .._inputs import ImplicitPolytope, ParametricPolytope
from .labels import printed

_SAGE = ("sage", "sage_topehrhart")
# Sage's objects that print as a summary, by a method that only their kind has
_CONTENTS: dict[str, Callable[[Any], Any]] = {
    "is_directed": lambda graph: (_unordered(graph), _unordered(graph.edges(sort=False))),
    "cover_relations": lambda poset: (_unordered(poset), _unordered(poset.cover_relations())),
    "groundset": lambda matroid: (_unordered(matroid.groundset()), _unordered(matroid.bases())),
    "Vrepresentation": lambda polyhedron: _unordered(polyhedron.Vrepresentation()),
    "facet_constants": lambda lattice_polytope: _unordered(lattice_polytope.vertices()),
    "hyperplanes": lambda arrangement: _unordered(arrangement.hyperplanes()),
    "maximal_faces": lambda simplicial_complex: _unordered(simplicial_complex.maximal_faces()),
    "nonzero_positions_in_row": lambda matrix: matrix.rows(),
    "to_json": lambda result: result.to_json(),
}


def fingerprint_of(function: Any) -> str:
    return sha256(_Description()(function).encode(errors="replace")).hexdigest()[:12]


def _unordered(items: Any) -> list[str]:
    return sorted(map(_Description(), items))


class _Description:
    """It gives the text for a value. A library's function, class or object stands for itself, by its name."""

    def __init__(self) -> None:
        # By their ids: the functions and classes that were met, and the values that are being described.
        self._numbers: dict[int, int] = {}
        self._home: str | None = None  # the module of the first function, which may be an installed one

    def __call__(self, value: Any) -> str:
        if type(value) is LazyImport:
            value = value._get_object()
        if value is None or isinstance(value, (str, bytes, Number, range, PurePath)):
            return printed(value)
        if id(value) in self._numbers:
            return f"^{self._numbers[id(value)]}"
        self._numbers[id(value)] = len(self._numbers)
        text = self._text(value)
        if not isinstance(value, (FunctionType, type)):  # equal data may be one object, or several
            del self._numbers[id(value)]
        return text

    def _text(self, value: Any) -> str:
        if isinstance(value, (tuple, list, deque)):
            return f"({', '.join(map(self, value))})"
        if isinstance(value, (set, frozenset)):
            return f"{{{', '.join(sorted(map(self, value)))}}}"
        if (parts := self._parts(value)) is not None:
            return self(parts)
        if isinstance(value, SageObject):
            contents = next((own(value) for name, own in _CONTENTS.items() if hasattr(value, name)), None)
            return re.sub(r" at 0x[0-9a-f]+", "", printed(value)) + self(contents)
        return str(getattr(value, "__qualname__", type(value).__qualname__))

    def _parts(self, value: Any) -> Any:
        """Return what settles the value, or None if it is not taken apart."""
        if isinstance(value, dict):
            return list(value.items())
        if isinstance(value, partial):
            return value.func, value.args, value.keywords
        if isinstance(value, MethodType):
            return value.__func__, value.__self__
        if isinstance(value, CodeType):
            return value.co_code, value.co_names, value.co_consts
        if isinstance(value, (ImplicitPolytope, ParametricPolytope)):
            return value.__reduce__()[1]
        if isinstance(value, FunctionType):
            return self._parts_of_function(value) if self._is_own(value) else None
        if isinstance(value, CachedFunction):
            return [value.f]
        if isinstance(value, property):
            return [value.fget]
        if isinstance(value, type):
            members = [(x, y) for x, y in vars(value).items() if callable(y) or not x.startswith("__")]
            return (value.__bases__, members) if self._is_own(value) else None
        if isinstance(value, (ModuleType, SageObject)):
            return None
        if hasattr(value, "__wrapped__"):  # a cached function, or a static method
            return [value.__wrapped__]
        if hasattr(value, "tolist"):  # an array
            return [value.tolist()]
        return (type(value), getattr(value, "__dict__", None)) if self._is_own(type(value)) else None

    def _parts_of_function(self, function: FunctionType) -> Any:
        code = function.__code__
        used = [_content(cell) for cell in function.__closure__ or ()]
        used += [function.__globals__.get(name) for name in _names(code, "LOAD_GLOBAL", "LOAD_NAME")]
        modules = [vars(x) for x in used if isinstance(x, ModuleType) and not _is_library(x.__name__)]
        used += [module.get(name) for module in modules for name in _names(code, "LOAD_ATTR", "LOAD_METHOD")]
        return code, function.__defaults__, function.__kwdefaults__, used

    def _is_own(self, value: Any) -> bool:
        module = value.__module__ or ""
        if self._home is None and module.partition(".")[0] not in _SAGE:
            self._home = module
        return module == self._home or not _is_library(module)


def _is_library(module: str) -> bool:
    folders = PurePath(getattr(sys.modules.get(module), "__file__", None) or "").parts
    return module != "__main__" and (
        module.partition(".")[0] in (*_SAGE, *sys.stdlib_module_names)
        or "site-packages" in folders
        or "dist-packages" in folders
    )


def _content(cell: Any) -> Any:
    try:
        return cell.cell_contents
    except ValueError:  # the variable has no value yet
        return None


def _names(code: CodeType, *operations: str) -> Iterator[str]:
    yield from (x.argval for x in dis.get_instructions(code) if x.opname in operations)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant, *operations)

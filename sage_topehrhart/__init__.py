"""The highest coefficients of weighted Ehrhart quasi-polynomials of rational polytopes."""

from importlib import import_module
from typing import Any

from . import _startup  # noqa: F401

_MODULES = ("_weights", "_rings", "_ehrhart", "_generating", "_formats", "_research")


def __getattr__(name: str) -> Any:
    if not name.startswith("_"):
        for module in _MODULES:
            try:
                return getattr(import_module(f".{module}", __name__), name)
            except (AttributeError, ModuleNotFoundError):
                continue
    raise AttributeError(name)

"""Make ``top_ehrhart?`` show the right defaults. Sage's own inspection misplaces keyword-only arguments."""

from collections.abc import Iterable
from functools import partial
from inspect import FullArgSpec, getfullargspec, getmembers, isclass, isfunction
from typing import Any


def _arguments(function: Any) -> FullArgSpec:
    return getfullargspec(function)._replace(annotations={})


def declare_signatures(public: Iterable[Any]) -> None:
    for value in public:
        for function in (
            [member for _, member in getmembers(value, isfunction)] if isclass(value) else [value]
        ):
            if function.__code__.co_kwonlyargcount and function.__module__.startswith(__package__):
                vars(function)["_sage_argspec_"] = partial(_arguments, function)

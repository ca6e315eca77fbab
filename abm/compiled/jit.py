"""Marking functions for Numba, the rules that both engines share among them."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

from numba.extending import register_jitable

from abm import landscape, management, rules

F = TypeVar("F", bound=Callable[..., Any])

# Nothing here allocates, so reference counting is off: on a state of so many arrays it would
# cost more than the birds do. Fast maths stays off too, or the two engines' bits would differ.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}


def compiled(function: F) -> F:
    register_jitable(**_OPTIONS)(function)
    return function


def inlined(function: F) -> F:
    """Like `compiled`, for what runs at every event."""
    register_jitable(forceinline=True, **_OPTIONS)(function)
    return function


for _module, _mark in ((rules, inlined), (landscape, compiled), (management, compiled)):
    for _, _function in inspect.getmembers(_module, inspect.isfunction):
        if _function.__module__ == _module.__name__:
            _mark(_function)

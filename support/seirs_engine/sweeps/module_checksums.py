"""Checksums of modules as they are in memory, which tell whether a worker would compute what the caller would."""

import marshal
import os
import pickle
import sys
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from functools import cached_property, lru_cache, partial
from hashlib import sha256
from types import CodeType, FunctionType, ModuleType, NoneType
from typing import Any

from seirs_engine.errors import in_library

# The library's variables that fill up as it works, and change no result
RECORDS = {"TRIALS", "_MACHINE_CODE", "_SETTLED", "_SHOWN", "_STEPS_IN_PYTHON"}
RECORDS |= {"_next_files", "_set_aside", "_submitted", "_unfinished"}


def checksums() -> dict[str, bytes]:
    """Of the imported modules that are the library's or the user's own. What a script defines is sent whole."""
    python = os.path.dirname(os.__file__) + os.sep
    found = {}
    for name, module in sys.modules.copy().items():
        if name.partition(".")[0] == "seirs_tools":  # the command only starts sweeps, and Jupyter alters its classes
            continue
        file = getattr(module, "__dict__", {}).get("__file__") or python
        installed = file.startswith(python) or "site-packages" in file or "dist-packages" in file
        if in_library(name) or not (installed or name in ("__main__", "__mp_main__")):
            found[name] = _checksum(name, object())
    return found


def check(callers: dict[str, bytes]) -> None:
    """Raise an error if a module that this worker has imported differs from the caller's."""
    for name in callers.keys() & sys.modules.keys():
        # The library is large, so a worker reads a module of it again only when a variable has been set.
        occasion = tuple(map(id, vars(sys.modules[name]).values())) if in_library(name) else object()
        if callers[name] != _checksum(name, occasion):
            raise RuntimeError(f"the module {name} differs from the caller's")


@lru_cache(maxsize=256)
def _checksum(name: str, occasion: object) -> bytes:
    outlines = []
    for key, value in _contents(sys.modules[name], name):
        try:
            outlines.append((key, None if in_library(name) and key in RECORDS else _outline(value)))
        except Exception:  # a lock, say. In the user's module it may hide anything, so nothing matches it.
            outlines.append((key, None if in_library(name) else os.urandom(16)))
    return sha256(marshal.dumps(outlines, 2)).digest()  # version 2 writes equal values alike


def _contents(owner: object, module: str) -> Iterator[tuple[str, object]]:
    """All that a module and its classes hold, but for Python's own bookkeeping and a package's submodules."""
    for key, value in sorted(vars(owner).items()):
        bookkeeping = key.startswith(("__annotate", "_abc_")) or (key[:2] == "__" and type(value) is not FunctionType)
        if not (bookkeeping or (type(value) is ModuleType and value.__name__ == f"{module}.{key}")):
            yield key, value
            if isinstance(value, type) and (value.__module__, value.__name__) == (module, key):
                yield from _contents(value, module)


def _outline(item: Any) -> object:
    """Plain data that differ when the item does. A pickle would hold only the name of a function."""
    kind = type(item)
    if kind in (NoneType, str, bytes, int, float, bool):
        return item
    if kind is FunctionType:
        held = [item.__defaults__, item.__kwdefaults__, vars(item) or None]
        held += [cell.cell_contents for cell in item.__closure__ or ()]
        return item.__globals__.get("__name__"), _code(item.__code__), *map(_outline, held)
    if isinstance(item, type) and _is_importable(item):
        return item.__module__, item.__name__
    if kind in (list, tuple, dict):
        return kind.__name__, [_outline(x) for x in (item.items() if kind is dict else item)]
    if kind in (set, frozenset):
        return sorted(map(repr, item))
    if isinstance(item, ModuleType):
        return item.__name__
    if kind.__module__ == "typing":
        return repr(item)  # their pickles change as a process runs
    if kind is partial:
        return _outline([item.func, item.args, item.keywords])
    if kind in (property, cached_property):
        return _outline(item.fget if kind is property else item.func)
    if is_dataclass(kind) and item.__dataclass_params__.frozen:  # whatever else it holds is a cache
        return _outline([kind, *(getattr(item, field.name) for field in fields(item))])
    return _outline(item.__wrapped__) if hasattr(item, "__wrapped__") else pickle.dumps(item)


def _is_importable(kind: type) -> bool:
    return getattr(sys.modules.get(kind.__module__), kind.__name__, None) is kind


@lru_cache(maxsize=8192)
def _code(code: CodeType) -> bytes:
    constants = [_code(x) if isinstance(x, CodeType) else _outline(x) for x in code.co_consts]
    return sha256(marshal.dumps((code.co_code, code.co_names, code.co_varnames, constants), 2)).digest()

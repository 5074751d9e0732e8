"""How many agents a call center needs, and which shifts they should work."""

import importlib
import pkgutil
from typing import Any


def __getattr__(name: str) -> Any:
    for module in pkgutil.walk_packages(__path__, "helpers."):
        if name.startswith("_") or module.name == f"helpers.{name}":
            break
        origin = importlib.util.find_spec(module.name).origin
        with open(origin) as source:
            text = source.read()
        if ".report" not in module.name and (f"\ndef {name}(" in text or f"\nclass {name}:" in text or f"\nclass {name}(" in text):
            return getattr(importlib.import_module(module.name), name)
    raise AttributeError(name)

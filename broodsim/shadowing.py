"""Noticing when a user's own file hides one of broodsim's packages."""

from importlib.util import find_spec
from pathlib import Path


def refuse_hidden_packages() -> None:
    """Raise ImportError if `abm`, `scenarios` or `analysis` is not the one beside broodsim."""
    home = Path(__file__).resolve().parent.parent
    for name in ("abm", "scenarios", "analysis"):
        spec = find_spec(name)
        if spec is None:
            continue
        found = Path(spec.origin or next(iter(spec.submodule_search_locations or [name])))
        if not found.resolve().is_relative_to(home / name):
            raise ImportError(
                f"{found} hides broodsim's own '{name}' package: rename it, "
                "or work in another folder."
            )

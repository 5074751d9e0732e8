"""Where a notebook finds its data and puts its results, whatever the working directory."""

import os
from pathlib import Path

from helpers._files import SHIPPED


def _root() -> Path:
    """The report around the working directory; failing that the checkout; failing that the working directory."""
    here = Path.cwd()
    for folder in (here, *here.parents):
        if (folder / "notebooks").is_dir() and (folder / "data" / "thesis").is_dir():
            return folder
    return SHIPPED if (SHIPPED / "pyproject.toml").is_file() else here


def data_path(name: str | os.PathLike[str]) -> Path:
    """A file in the report's data folder, or else the copy that came with the package. A full path stays as it is.

    >>> data_path("thesis/table_1.csv").is_file()
    True
    """
    own, shipped = _root() / "data" / name, SHIPPED / "data" / name
    return shipped if shipped.exists() and not own.exists() else own


def output_path(name: str | os.PathLike[str]) -> Path:
    """Where a result goes: under the report's folder, or under $CALLCENTER_OUTPUT_DIR if that is set.

    >>> output_path("figures/fig01.png").parent.name
    'figures'
    """
    return Path(os.environ.get("CALLCENTER_OUTPUT_DIR") or _root()) / name

"""Open a saved analysis, with the settings of every feature."""

from pathlib import Path

from weibull_core.errors import DataError
from weibull_core.features.registry import SETTINGS
from weibull_core.features.report import format_1
from weibull_core.workspace import saved
from weibull_core.workspace.workspace import Workspace


def load(content: bytes) -> Workspace:
    workspace, version = saved.decode(content, SETTINGS)
    return format_1.with_its_sections(workspace) if version == 1 else workspace


def load_file(path: Path) -> Workspace:
    try:
        return load(path.read_bytes())
    except OSError as error:
        raise DataError(f"{path} cannot be read: {error.strerror}. Check its name.") from None

"""Folders and files that this package writes."""
import json
import math
import os
from pathlib import Path
from typing import Any, Union

from .errors import InputError

PathLike = Union[str, "os.PathLike[str]"]


def make_folder(folder: PathLike) -> Path:
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot create {folder}: {error.strerror}.\n"
                         "  Choose another folder with --output.") from error
    return Path(folder)


def write_text(path: Path, text: str) -> None:
    """A kill or a full disk leaves the old file, never half of the new one."""
    draft = path.with_name(path.name + ".part")
    draft.write_text(text, encoding="utf-8", errors="surrogateescape")
    draft.replace(path)


def write_json(path: Path, content: dict[str, Any]) -> None:
    """Numbers that are not finite become null."""
    write_text(path, json.dumps(_finite(content), indent=2) + "\n")


def _finite(item: Any) -> Any:
    if isinstance(item, dict):
        return {key: _finite(value) for key, value in item.items()}
    if isinstance(item, list):
        return [_finite(value) for value in item]
    return None if isinstance(item, float) and not math.isfinite(item) else item

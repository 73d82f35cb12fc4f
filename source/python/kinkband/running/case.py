"""A case as the solver has understood it, with all includes and defaults."""
import hashlib
import math
import os
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Optional

DIRECTORY = "Output/Directory"


def same_parameter(first: str, second: str) -> bool:
    return "".join(first.lower().split()) == "".join(second.lower().split())


def short_name(parameter: str) -> str:
    """A constant goes by its own name."""
    return re.sub(r"(?i)^constant (.*)/value$", r"\1", parameter)


def number_and_unit(value: str) -> Optional[tuple[float, str]]:
    """Of a value such as "5 GPa" or "5", and None for any other."""
    parts = re.fullmatch(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\W\d].*|°)?", value)
    return (float(parts[1]), parts[2] or "") if parts and math.isfinite(float(parts[1])) else None


@dataclass(frozen=True)
class Case:
    text: str
    """What --print-parameters gives: a .prm file that runs from any folder."""
    copies: tuple[str, ...] = ()
    """The names of the files that it has read from a snapshot."""

    @staticmethod
    def of(printed: str) -> "Case":
        copies = re.compile(r"^# Read from the snapshot: (.*)\n", re.MULTILINE)
        return Case(copies.sub("", printed), tuple(copies.findall(printed)))

    @cached_property
    def entries(self) -> dict[str, str]:
        """By "Section/Name"."""
        entries, prefix = {}, ""
        for line in self.text.split("\n"):
            word, _, rest = line.strip().partition(" ")
            if word == "subsection":
                prefix = rest.replace("\\#", "#") + "/"
            elif word == "end":
                prefix = ""
            elif word == "set":
                name, _, value = rest.partition(" = ")
                is_quoted = value.startswith('"')
                entries[prefix + name] = value[1:-1].replace('""', '"') if is_quoted else value
        return entries

    def value(self, parameter: str) -> str:
        """Empty if the entry is absent."""
        return next((value for name, value in self.entries.items()
                     if same_parameter(name, parameter)), "")

    def digest(self, without: list[str], snapshot: Path) -> str:
        """Changes with any other entry that bears on the results, and with the files of data."""
        digest = hashlib.sha256()
        for name, value in self.entries.items():
            if not any(same_parameter(name, other) for other in [*without, DIRECTORY]):
                # A file counts by its content, wherever it lies.
                digest.update(os.fsencode(f"\n{name}={'' if os.path.isabs(value) else value}"))
        for name in self.copies:
            if not name.endswith(".prm"):
                digest.update((snapshot / name).read_bytes())
        return digest.hexdigest()

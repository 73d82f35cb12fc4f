"""The command kinkband-post, which is built on the package kinkband."""
import sys
from pathlib import Path

# Scripts know of one folder. In a checkout, the package kinkband lies in the one beside it.
_library = Path(__file__).resolve().parents[2] / "python"
if (_library / "kinkband").is_dir() and str(_library) not in sys.path:
    sys.path.insert(0, str(_library))

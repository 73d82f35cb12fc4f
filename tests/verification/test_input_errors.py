"""Each mistake gives one message with its place, cause and remedy, and exit status 2."""
import re
import subprocess

import pytest

from harness import COMPRESSION, EXAMPLES, attempt

CLEAN = COMPRESSION.read_text()

# What is replaced, by what, and what the message must say. The line is that of the change.
MISTAKES = {
    "unknown name": ("Shear coefficient ", "Sheer coeficient ", "Did you mean 'Shear coefficient'"),
    "unknown section": ("subsection Solver", "subsection Sovler", "Did you mean 'Solver'"),
    "unknown choice": ("= stable", "= stabel", "Did you mean 'stable'"),
    "duplicate": ("set Layer coefficient      = 100", "set Shear coefficient = 1", "but to 600"),
    "decimal comma": ("= 0.02", "= 0,02", "decimal"),
    "bad formula": ("-0.18*t", "-0.18*(t", "parenthes"),
    "unknown variable": ("-0.18*t", "-0.18*time", "time"),
    "braces": ("= 600", "= {600}", "brace"),
    "nan": ("= 600", "= NaN", "finite"),
    "nan later on": ("-0.18*t", "-sqrt(50 - t)", "finite"),
    "range": ("Growth exponent        = 2", "Growth exponent = 1.5", "at least 2"),
    "range somewhere": ("= 600", "= 600 - 20*x", "above 0"),
    "wrong unit": ("= 600", "= 600 mm", "MPa"),
    "oblique normal": ("= 1, 0", "= 1, 0.1", "perpendicular"),
    "unknown boundary": ("Boundary left", "Boundary wall", "left, right, bottom, top"),
    "too large": ("34, 61", "34000, 61000", "limit of 100 million"),
    "missing mesh": ("set Element      = Q1", "set File = absent.msh", "absent.msh"),
    "include cycle": ("set Dimension = 2", "include case.prm", "cycle"),
    "probe outside": ("set Field interval = 1", "set Probes = 50, 10", "outside")}


def refusal(case, settings=None, **options):
    """The message, which is the same with --validate."""
    folder = case.parent / "results"
    messages = set()
    for flags in ([], ["--validate"]):
        process = attempt(case, folder, settings, flags=flags, **options)
        assert process.returncode == 2, process.stdout + process.stderr
        assert process.stderr.count("kinkband: ") == 1 and "Stacktrace" not in process.stderr
        messages.add(re.search(r"kinkband: .*\n  \S.*", process.stderr).group())
    assert not folder.exists()
    message, = messages
    return message


@pytest.mark.parametrize("name, ranks", [*((name, 1) for name in MISTAKES),
                                         ("unknown name", 2), ("range somewhere", 3)])
def test_mistake(tmp_path, name, ranks):
    old, new, cause = MISTAKES[name]
    case = tmp_path / "case.prm"
    case.write_text(CLEAN.replace(old, new))
    message = refusal(case, ranks=ranks)
    line = CLEAN[:CLEAN.index(old)].count("\n") + 1
    assert f"case.prm:{line}: " in message and cause in message


@pytest.mark.quick
@pytest.mark.parametrize("ranks", [1, 2])
def test_free_rigid_motion(tmp_path, ranks):
    case = tmp_path / "case.prm"
    case.write_text(CLEAN.replace("set Displacement x = 0", ""))
    assert "along x" in refusal(case, {"Mesh/Subdivisions": "4, 4"}, ranks=ranks)


@pytest.mark.parametrize("options, kept_share, cause", [
    (["-bin"], 0.6, "truncated"), (["-order", "3"], 1, "order"), ([], 0.6, "truncated")])
def test_unusable_mesh(tmp_path, options, kept_share, cause):
    mesh = tmp_path / "mesh.msh"
    subprocess.run(["gmsh", "-2", EXAMPLES / "inclusion.geo", *options, "-o", mesh], check=True,
                   capture_output=True)
    content = mesh.read_bytes()
    mesh.write_bytes(content[:int(kept_share * len(content))])
    case = tmp_path / "case.prm"
    case.write_text(CLEAN)
    message = refusal(case, {"Mesh/File": mesh})
    assert "mesh.msh:" in message and cause in message

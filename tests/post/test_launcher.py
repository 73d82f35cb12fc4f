"""The installed program, started as users start it."""
import os
import subprocess

import synthetic


def test_it_runs_through_a_link_and_fails_with_one_message(programs, tmp_path):
    link = tmp_path / "post"
    link.symlink_to(os.path.abspath(programs.launcher))
    result = subprocess.run([link, "report", "absent"], cwd=tmp_path, capture_output=True,
                            text=True)
    assert result.returncode == 2
    assert result.stderr.splitlines() == ["kinkband-post: absent is not a folder.",
                                          "  Name the output folder of a run."]


def test_a_missing_library_is_named(programs, tmp_path):
    (tmp_path / "numpy.py").write_text("raise ModuleNotFoundError(name='numpy')")
    result = subprocess.run([programs.launcher, "--help"], capture_output=True, text=True,
                            env={**os.environ, "PYTHONPATH": str(tmp_path)})
    assert result.returncode == 1
    assert "lacks the module numpy" in result.stderr and "Traceback" not in result.stderr


def test_render_says_what_it_lacks(post, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with_fields = synthetic.write_run(tmp_path / "a", synthetic.quadrilaterals(2, 2))
    assert "apt install paraview" in post("render", with_fields, status=1)
    assert "Field interval" in post("render", synthetic.write_run(tmp_path / "b"), status=2)

"""The report on plies, and on slip of several components."""
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import kinkband
from kinkband.bands import analyse_bands
from kinkband.results.layers import trace_layers

FLAW = "exp(-((y - 1)/0.2)^2)"


@pytest.fixture
def coupon(programs, tmp_path, monkeypatch):
    monkeypatch.setenv("KINKBAND", programs.solver)
    case = Path(programs.compression).with_name("coupon.prm")
    return lambda name, settings: kinkband.run(case, {"Time/Steps": 2, **settings}, tmp_path / name)


def test_the_report_draws_the_plies_and_names_the_one_that_fails(coupon, post):
    result = coupon("plies", {"Material/Layup": "[90/0]s", "Mesh/Subdivisions": "4, 8",
                              "Material/Misalignment": f"6*{FLAW}"})
    post("report", result.directory)
    page = (result.directory / "report" / "index.html").read_text()
    site = result.summary["strength"]
    assert f"in ply {site['ply']} at {site['ply_angle']:g}°" in page
    assert f"in the plane {'–'.join(site['plane'])}" in page
    assert (result.directory / "report" / "plies.png").exists()

    section = analyse_bands(result).section
    x, y = trace_layers(section, 20)[0].reshape(-1, 3, 2)[:, :2].T
    assert set(x.ravel()) == {0.25, 0.75} and np.abs(y[1] - y[0]).sum() == approx(4)
    # A band crosses the plies at 90 degrees by their slip across the fibres.
    values = section.values
    assert abs(values["slip"]) == approx(np.hypot(values["slip_12"], values["slip_32"]), abs=1e-4)


@pytest.mark.long
def test_a_band_is_measured_in_its_own_plane(coupon):
    """The flaw leans along the diagonal of a square bar, and so does the band."""
    result = coupon("diagonal", {
        "Dimension": 3, "Mesh/Size": "0.4, 2, 0.4", "Mesh/Subdivisions": "1, 10, 1",
        "Material/Slip system": "fibres", "Material/Misalignment": f"-3*{FLAW}",
        "Material/In-plane angle": f"3*{FLAW}", "Boundary bottom/Displacement z": 0,
        "Boundary top/Displacement z": 0})
    analysis = analyse_bands(result)
    section = analysis.section
    assert np.abs(section.turn[section.normal_axis]) == approx([0.707, 0, 0.707], abs=0.03)
    band = min(analysis.bands, key=lambda band: abs(band.position - 1))
    within = band.position + band.width * np.linspace(-0.5, 0.5, 500)
    peak = section.sample(section.values["slip_magnitude"], analysis.line.points_at(within)).max()
    assert band.position == approx(1, abs=0.1) and abs(band.slip) == approx(peak, rel=0.02)
    assert abs(band.layer_rotation) > 5

"""Measurements whose truth is known in closed form, as laboratory software writes them."""
import json
from pathlib import Path

import h5py
import numpy as np
from scipy.io import savemat
from scipy.optimize import brentq

ROOT = Path(__file__).resolve().parents[2]
FOLDER = ROOT / "parameters" / "laboratory"
SHEAR = FOLDER / "shear.prm"
WIDTH, AREA = 5, 40
PIXEL, STEP, ORIGIN = 0.05, 20, (140.0, 1660.0)
"""The camera has that many mm to a pixel, and sees the case's origin at that place."""


def shear_stress(strains, G=5290, tau=75, n=5.4):
    return np.array([brentq(lambda stress: stress / G + 0.01 * (stress / tau)**n - max(strain, 0),
                            0, 1000) for strain in strains])


def write_curve(path, displacement, load):
    np.savetxt(path, np.column_stack([displacement, load]), delimiter=";", comments="",
               header="Weg [mm];Kraft [N]")
    return path


def fitted(folder):
    content = json.loads((folder / "fit.json").read_text())
    values, errors = (np.array([entry[key] for entry in content["parameters"].values()], float)
                      for key in ("value", "standard_error"))
    return content, values, errors


def photograph(displacement_at, noise, seed=0, turn=0.04):
    """Grids of x, y, u and v in pixels with y downwards. The points off the body or in a hole
    are NaN. The specimen has also turned and shifted."""
    rows, columns = STEP * np.indices((88, 54), dtype=float)
    points = PIXEL * np.column_stack([columns.ravel() - ORIGIN[0], ORIGIN[1] - rows.ravel()])
    is_seen = ((abs(points - [21, 37.5]) < [20.5, 37]).all(axis=1)
               & (np.linalg.norm(points - [12, 50], axis=1) > 6))
    moved = np.full_like(points, np.nan)
    moved[is_seen] = points[is_seen] + displacement_at(points[is_seen])
    moved = moved @ [[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]] + [1.5, -0.7]
    u, v = (moved - points + np.random.default_rng(seed).normal(0, noise, points.shape)).T
    return columns, rows, u.reshape(rows.shape) / PIXEL, -v.reshape(rows.shape) / PIXEL


def _save(path, header, columns, delimiter=","):
    np.savetxt(path, np.column_stack([np.ravel(column) for column in columns]), "%.9g", delimiter,
               header=header, comments="")


IN_PIXELS = ["--origin", *ORIGIN, "--scale", PIXEL]


def dice(path, x, y, u, v):
    _save(path, "***\n*** Digital Image Correlation Engine (DICe)\n*** Step size: x 20 y 20\n***\n"
          "COORDINATE_X,COORDINATE_Y,DISPLACEMENT_X,DISPLACEMENT_Y,SIGMA,GAMMA,MATCH",
          [x, y, np.nan_to_num(u, nan=77), np.nan_to_num(v), np.where(np.isnan(u), -1, 0.01),
           0 * x, -1.0 * np.isnan(u)])
    return IN_PIXELS


def vic(path, x, y, u, v):
    lengths = [np.where(np.isnan(u), 0, PIXEL * part) for part in (x - 500, 900 - y, u, -v)]
    _save(path, ' "X",  "Y",  "U",  "V",  "sigma",  "x",  "y",  "u",  "v"',
          [*lengths, np.where(np.isnan(u), -1, 0.005), x, y, np.nan_to_num(u), np.nan_to_num(v)])
    return ["--origin", PIXEL * (ORIGIN[0] - 500), PIXEL * (900 - ORIGIN[1])]


def davis(path, x, y, u, v):
    _save(path, '#DaVis 8.4.0 2D-vector 20 88 54 "" "pixel" "" "pixel" "displacement" "pixel"',
          [x, y, np.nan_to_num(u), np.nan_to_num(v)], "\t")
    head, rows = path.read_text().split("\n", 1)
    path.write_text(head + "\n" + rows.replace(".", ","))
    return IN_PIXELS


def table(path, x, y, u, v):
    _save(path, "y-displacement [um];x-displacement [um];x [mm];y [mm]",
          [1000 * PIXEL * v, 1000 * PIXEL * u, PIXEL * x, PIXEL * y], ";")
    return ["--origin", *(PIXEL * np.array(ORIGIN)), "--y-axis", "down"]


def ncorr_before_formatting(path, x, y, u, v):
    images = np.zeros((1, 2), dtype=[(name, object) for name in (
        "plot_u_dic", "plot_v_dic", "plot_u_ref_formatted", "plot_v_ref_formatted")])
    for index, share in enumerate((0.5, 1)):
        images[0, index] = (share * np.nan_to_num(u), share * np.nan_to_num(v), [], [])
    with path.open("wb") as stream:
        savemat(stream, {"data_dic_save": {"displacements": images, "dispinfo": {
            "type": "regular", "spacing": STEP - 1.0, "pixtounits": [], "units": "",
            "imgcorr": {"idx_ref": 0.0, "idx_cur": 2.0}}}})
    return IN_PIXELS


def ncorr(path, x, y, u, v):
    """Version 7.3, in which Ncorr saves, and calibrated in cm."""
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, values in (("u", u), ("v", v)):
            parts = [file.create_dataset(f"#refs#/{name}{share}",
                                         data=share * PIXEL / 10 * np.nan_to_num(values).T).ref
                     for share in (0.5, 1)]
            file.create_dataset(f"data_dic_save/displacements/plot_{name}_ref_formatted",
                                data=np.reshape(parts, (2, 1)), dtype=h5py.ref_dtype)
        settings = file.create_group("data_dic_save/dispinfo")
        settings["spacing"], settings["pixtounits"] = [[STEP - 1.0]], [[PIXEL / 10]]
        for name, text in (("units", "cm"), ("type", "regular")):
            settings[name] = np.array([[ord(letter)] for letter in text], dtype=np.uint16)
    with path.open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file")
    return ["--origin", *ORIGIN]


WRITERS = [dice, vic, davis, table, ncorr, ncorr_before_formatting]

"""Ncorr's MATLAB file, in version 7.3, which is HDF5, or in an earlier one."""
from pathlib import Path
from typing import Any, Optional

import numpy as np

from ..errors import InputError
from .vectors import Vectors

VARIABLES = ("data_dic_save", "data_dic")
SETTINGS = ("type", "spacing", "pixtounits", "units")
PLOTS = ("plot_u_ref_formatted", "plot_v_ref_formatted", "plot_u_dic", "plot_v_dic")

Arrays = dict[str, Any]


def is_matlab_file(path: Path) -> bool:
    try:
        with path.open("rb") as stream:
            return stream.read(6) == b"MATLAB"
    except OSError:
        return False


def read_ncorr(path: Path, image: Optional[int]) -> Vectors:
    """`image` counts the deformed images from 1. The default is the last."""
    import h5py

    try:
        arrays = (_read_hdf5 if h5py.is_hdf5(path) else _read_classic)(path, image)
        return _vectors_of(path, arrays)
    except (InputError, ModuleNotFoundError):
        raise
    except Exception as error:  # Neither library has one type for the ways in which it fails.
        raise InputError(f"{path} is damaged, or lacks Ncorr's data_dic_save with its "
                         f"displacements and dispinfo ({error}).\n"
                         "  Write it with File > Save Data in Ncorr.") from error


def _vectors_of(path: Path, arrays: Arrays) -> Vectors:
    calibration = np.ravel(arrays["pixtounits"])
    if np.size(arrays["plot_u_ref_formatted"]):
        u, v = (arrays[name] / calibration[0] for name in PLOTS[:2])
    elif "backward" in arrays["type"] or np.any(arrays["idx_ref"]):
        raise InputError(f"{path} has only displacements that refer to a deformed image.\n"
                         "  Run Analysis > Format Displacements in Ncorr, and save again.")
    else:
        u, v = (arrays[name] for name in PLOTS[2:])
    y, x = (np.ravel(arrays["spacing"])[0] + 1.0) * np.indices(u.shape)
    rows = np.column_stack([values.ravel() for values in (x, y, u, v)])
    # The region of interest is a MATLAB object that nothing else reads. Outside it are zeros.
    rows[~rows[:, 2:].any(axis=1)] = np.nan
    is_calibrated = len(calibration) and arrays["units"] not in ("", "pixels")
    return Vectors("ncorr", rows, 4 * ["px"], True,
                   (float(calibration[0]), arrays["units"]) if is_calibrated else None)


def _index_of(path: Path, image: Optional[int], count: int) -> int:
    if not 1 <= (image or count) <= count:
        raise InputError(f"{path} has the displacements of {count} image(s).")
    return (image or count) - 1


def _read_classic(path: Path, image: Optional[int]) -> Arrays:
    from scipy.io import loadmat

    variables = loadmat(str(path), variable_names=VARIABLES, struct_as_record=False)
    data = variables.get(VARIABLES[0], variables.get(VARIABLES[1]))[0, 0]
    settings, images = data.dispinfo[0, 0], data.displacements.ravel()
    plots = images[_index_of(path, image, len(images))]
    arrays = {name: getattr(source, name, [])
              for source, names in ((settings, SETTINGS), (plots, PLOTS)) for name in names}
    return {**arrays, **{name: "".join(arrays[name]) for name in ("type", "units")},
            "idx_ref": [pair.idx_ref for pair in np.ravel(getattr(settings, "imgcorr", []))]}


def _read_hdf5(path: Path, image: Optional[int]) -> Arrays:
    import h5py

    with h5py.File(path, "r") as file:
        def elements(group: Any, name: str) -> list[Any]:
            """In an array of structures, each field is a list of references."""
            if name not in group:
                return []
            if h5py.check_ref_dtype(group[name].dtype):
                return [file[reference] for reference in group[name][()].ravel()]
            return [group[name]]

        def array(group: Any, name: str, index: int = 0) -> Any:
            found = elements(group, name)
            # MATLAB stores columns first, and the shape in place of an empty array.
            is_empty = not found or found[index].attrs.get("MATLAB_empty")
            return [] if is_empty else found[index][()].T

        data = file[VARIABLES[0] if VARIABLES[0] in file else VARIABLES[1]]
        settings, images = data["dispinfo"], data["displacements"]
        index = _index_of(path, image, max(len(elements(images, name)) for name in PLOTS))
        arrays = {**{name: array(settings, name) for name in SETTINGS},
                  **{name: array(images, name, index) for name in PLOTS}}
        pairs = elements(settings.get("imgcorr", {}), "idx_ref")
        return {**arrays, "idx_ref": [pair[()] for pair in pairs],
                **{name: "".join(map(chr, np.ravel(arrays[name]))) for name in ("type", "units")}}

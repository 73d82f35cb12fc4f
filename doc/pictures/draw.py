"""Draws concepts.png from the results of five examples in output/."""
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

CURVES = {"local": "local, perfect", "compression": "stable", "energetic": "energetic",
          "fitted": "local, fitted"}


def load_curve(case: str) -> tuple[np.ndarray, np.ndarray]:
    history = np.genfromtxt(f"output/{case}/history.csv", delimiter=",", names=True)
    return -history["displacement_top_y"], -history["force_top_y"] / 42


figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
for name, label in CURVES.items():
    left.plot(*load_curve(name), label=label, linestyle="--" if name == "fitted" else "-")
left.legend(frameon=False)
left.set_title("The compression test")
right.plot(*load_curve("sequential"), color="C4")
right.set_title("sequential.prm")
for axes in (left, right):
    axes.set(xlabel="Shortening (mm)", ylabel="Nominal stress (MPa)")
figure.savefig(Path(__file__).with_name("concepts.png"), dpi=100)

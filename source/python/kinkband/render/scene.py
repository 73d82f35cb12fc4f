"""Builds the ParaView scene and saves it. Runs in pvpython, apart from the package."""
import json
import os
from pathlib import Path
from typing import Any

from paraview import simple

Job = dict[str, Any]
Proxy = Any

BLACK = [0.0, 0.0, 0.0]


def make_view(job: Job) -> Proxy:
    view = simple.CreateView("RenderView")
    view.ViewSize = job["still_camera"]["size"]
    view.UseColorPaletteForBackground = 0
    view.Background = [1.0, 1.0, 1.0]
    view.OrientationAxesLabelColor = BLACK
    view.OrientationAxesVisibility = int(job["dimension"] == 3)
    view.InteractionMode = f"{job['dimension']}D"
    simple.AssignViewToLayout(view, simple.CreateLayout("kinkband"))
    return view


def point_camera(view: Proxy, camera: Job) -> None:
    simple.GetLayout(view).SetSize(*camera["size"])
    view.CameraParallelProjection = 1
    view.CameraPosition = camera["position"]
    view.CameraFocalPoint = camera["focus"]
    view.CameraViewUp = camera["up"]
    view.CameraParallelScale = camera["half_height"]
    view.CenterOfRotation = camera["focus"]


def deformed(source: Proxy, name: str) -> Proxy:
    return simple.WarpByVector(registrationName=name, Input=source,
                               Vectors=["POINTS", "displacement"], ScaleFactor=1)


def show_layers(job: Job, solution: Proxy, view: Proxy) -> Proxy:
    lines = simple.XMLUnstructuredGridReader(registrationName="Undeformed layers",
                                             FileName=[job["layers"]])
    sampled = simple.ResampleWithDataset(registrationName="Fields on the layers",
                                         SourceDataArrays=solution, DestinationMesh=lines)
    # Lines in the surface would flicker in and out of it.
    lifted = simple.Transform(registrationName="Layers", Input=deformed(sampled, "Deformed layers"))
    lifted.Transform.Translate = job["layer_lift"]
    display = simple.Show(lifted, view)
    display.LineWidth = max(1.0, view.ViewSize[1] / 600)
    display.ColorArrayName = ["POINTS", ""]
    display.AmbientColor = display.DiffuseColor = BLACK
    return display


def show_time(solution: Proxy, view: Proxy) -> None:
    label = simple.AnnotateTimeFilter(registrationName="Time", Input=solution)
    label.Format = "t = {time:.4g}"
    display = simple.Show(label, view)
    display.Color = BLACK
    display.FontSize = view.ViewSize[1] // 36


def colour_by(body: Proxy, view: Proxy, still: Job) -> None:
    simple.ColorBy(body, ("POINTS", still["field"], *still["component"]))
    colours = simple.GetColorTransferFunction(still["field"])
    colours.ApplyPreset("Cool to Warm" if still["diverging"] else "Viridis (matplotlib)", True)
    colours.AutomaticRescaleRangeMode = "Never"
    colours.RescaleTransferFunction(*still["range"])
    simple.HideUnusedScalarBars(view)
    body.SetScalarBarVisibility(view, True)
    bar = simple.GetScalarBar(colours, view)
    bar.Title, bar.ComponentTitle = still["title"], ""
    bar.TitleColor = bar.LabelColor = BLACK
    bar.TitleFontSize = bar.LabelFontSize = view.ViewSize[1] // 42
    bar.AddRangeLabels = 0
    bar.WindowLocation = "Any Location"
    bar.Position = [0.82, 0.2]
    bar.ScalarBarLength = 0.6


def render(job: Job) -> None:
    simple._DisableFirstRenderCameraReset()
    folder = Path(job["folder"])
    solution = simple.PVDReader(registrationName="Solution", FileName=job["solution"])
    view = make_view(job)
    scene = simple.GetAnimationScene()
    scene.UpdateAnimationUsingDataTimeSteps()
    scene.AnimationTime = job["time"]
    body_source = deformed(solution, "Deformed body")
    body = simple.Show(body_source, view)
    # Shading would make the colours differ from the bar's; a 3D body needs some.
    body.Ambient, body.Diffuse = (1.0, 0.0) if job["dimension"] == 2 else (0.5, 0.55)
    body.EdgeColor = [0.2, 0.2, 0.2]
    layers = show_layers(job, solution, view)
    show_time(solution, view)
    point_camera(view, job["still_camera"])

    def save(path: Path) -> None:
        simple.SaveScreenshot(str(path), view)

    for name, still in job["stills"].items():
        colour_by(body, view, still)
        save(folder / f"{name}.png")
    colour_by(body, view, job["stills"]["slip"])
    body.Representation, layers.Visibility = "Surface With Edges", 0
    save(folder / "mesh.png")
    body.Representation, layers.Visibility = "Surface", 1

    point_camera(view, job["animation_camera"])
    for path, time in job["frames"].items():
        scene.AnimationTime = time
        save(Path(path))
    scene.AnimationTime = job["time"]
    simple.SetActiveSource(body_source)
    simple.SaveState(str(folder / "state.pvsm"))


if __name__ == "__main__":
    render(json.loads(Path(os.environ["KINKBAND_RENDER_JOB"]).read_text()))

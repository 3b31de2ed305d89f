"""Path tracing against Blender's Cycles: how soon each reaches the same noise, and whether they converge alike.

    blender --background --factory-startup --python bench_cycles.py -- PATCHRAY MODELS

Neither denoises or samples adaptively. The scene and the pictures are left among the models.
"""
import json
import math
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, Callable, NamedTuple

import bpy
import mathutils
import numpy as np

WIDTH, HEIGHT, SAMPLES, THREADS, DEPTH = 480, 360, 64, 2, 12
CAMERA, TARGET, FOV = (4.0, -6.0, 3.5), (0.0, 0.0, 0.6), 30.0
SKY, SUN, SUN_DIRECTION, SUN_DEGREES = (0.3, 0.4, 0.55), 3.0, (0.6, 0.5, -1.0), 5.0
FLOOR = [[x, y, 0] for x in (-20, 0, 20) for y in (-20, 0, 20)]
PATTERNS = {"PROGRESSIVE_MULTI_JITTER": "multi-jitter", "SOBOL": "Sobol"}

# The flat triangles that Cycles gets for a patch, on its corners and the middles of its edges.
TRIANGLE_FACES: list[tuple[int, ...]] = [(0, 3, 4), (3, 1, 5), (4, 5, 2), (3, 5, 4)]
QUAD_FACES: list[tuple[int, ...]] = [(0, 3, 4, 1), (1, 4, 5, 2), (3, 6, 7, 4), (4, 7, 8, 5)]


class Model(NamedTuple):
    name: str
    color: tuple[float, float, float]
    scale: float
    offset: tuple[float, float, float]


MODELS = [Model("bracket", (0.7, 0.7, 0.7), 0.035, (-1.9, -0.7, 0.001)),
          Model("torus", (0.7, 0.3, 0.2), 0.8, (1.4, 0.3, 0.281)),
          Model("floor", (0.5, 0.5, 0.5), 1, (0, 0, 0))]


class Render(NamedTuple):
    seconds: float
    pixels: Any


def read_exr(path: Path) -> Any:
    image = bpy.data.images.load(str(path))
    pixels = np.array(image.pixels[:]).reshape(-1, 4)[:, :3]
    bpy.data.images.remove(image)
    return pixels


def write_scene(folder: Path) -> Path:
    floor: dict[str, Any] = {"patches": [FLOOR]}
    objects = [{**(floor if model.name == "floor" else {"file": model.name + ".msh"}),
                "material": model.name, "transform": [{"scale": model.scale}, {"translate": model.offset}]}
               for model in MODELS]
    scene = {"image": {"width": WIDTH, "height": HEIGHT, "samples": SAMPLES, "max_depth": DEPTH},
             "camera": {"position": CAMERA, "look_at": TARGET, "fov": FOV}, "background": SKY,
             "lights": [{"type": "distant", "direction": SUN_DIRECTION, "intensity": SUN, "angle": SUN_DEGREES}],
             "materials": {model.name: {"type": "diffuse", "color": model.color} for model in MODELS},
             "objects": objects}
    path = folder / "cycles-race.json"
    path.write_text(json.dumps(scene))
    return path


def render_ours(program: str, scene: Path, seed: int) -> Render:
    picture = scene.with_suffix(".exr")
    stats = subprocess.check_output([program, "render", scene, "--seed", str(seed), "--threads", str(THREADS),
                                     "--stats", "-", "-o", picture])
    return Render(json.loads(stats)["trace_seconds"], read_exr(picture))


def nodes_of(patch: Any) -> Any:
    """The points of the surface that go with the control points."""
    if len(patch) == 6:
        return np.vstack([patch[:3], (patch[[0, 0, 1]] + 2 * patch[3:] + patch[[1, 2, 2]]) / 4])
    halve = np.array([[1, 0, 0], [0.25, 0.5, 0.25], [0, 0, 1]])
    return np.kron(halve, halve) @ patch


def add_model(program: str, folder: Path, model: Model) -> None:
    patches = [FLOOR]
    if model.name != "floor":
        path = folder / f"{model.name}-patches.json"
        subprocess.check_call([program, "convert", folder / f"{model.name}.msh", "-o", path])
        patches = json.loads(path.read_text())["objects"][0]["patches"]
    points: list[Any] = []
    faces = []
    for patch in patches:
        faces += [[len(points) + i for i in face] for face in (TRIANGLE_FACES if len(patch) == 6 else QUAD_FACES)]
        points += (nodes_of(np.array(patch, float)) * model.scale + model.offset).tolist()
    mesh = bpy.data.meshes.new(model.name)
    mesh.from_pydata(points, [], faces)
    material = bpy.data.materials.new(model.name)
    material.use_nodes = True
    tree = material.node_tree
    diffuse = tree.nodes.new("ShaderNodeBsdfDiffuse")
    diffuse.inputs["Color"].default_value = (*model.color, 1)
    tree.links.new(diffuse.outputs[0], tree.nodes["Material Output"].inputs["Surface"])
    mesh.materials.append(material)
    add_object(mesh)


def add_object(data: Any, direction: Any = None) -> Any:
    made = bpy.data.objects.new(data.name, data)
    if direction is not None:
        made.rotation_euler = mathutils.Vector(direction).to_track_quat("-Z", "Y").to_euler()
    bpy.context.scene.collection.objects.link(made)
    return made


def set_up_cycles(program: str, folder: Path) -> None:
    for default in list(bpy.data.objects):
        bpy.data.objects.remove(default)
    for model in MODELS:
        add_model(program, folder, model)
    scene = bpy.context.scene
    sun = bpy.data.lights.new("sun", "SUN")
    sun.energy, sun.angle = SUN, math.radians(SUN_DEGREES)
    add_object(sun, SUN_DIRECTION)
    scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (*SKY, 1)
    camera = bpy.data.cameras.new("camera")
    camera.sensor_fit = "VERTICAL"
    camera.angle_y = math.radians(FOV)
    scene.camera = add_object(camera, np.subtract(TARGET, CAMERA))
    scene.camera.location = CAMERA

    render, cycles = scene.render, scene.cycles
    render.engine = "CYCLES"
    render.resolution_x, render.resolution_y, render.resolution_percentage = WIDTH, HEIGHT, 100
    render.threads_mode, render.threads = "FIXED", THREADS
    render.image_settings.file_format, render.image_settings.color_depth = "OPEN_EXR", "32"
    cycles.use_denoising = cycles.use_adaptive_sampling = False
    cycles.max_bounces = cycles.diffuse_bounces = DEPTH - 1
    cycles.sample_clamp_indirect = 0
    cycles.pixel_filter_type, cycles.filter_width = "GAUSSIAN", 4 * 0.42  # its deviation is a quarter of the width


def time_cycles(samples: int) -> float:
    bpy.context.scene.cycles.samples = samples
    start = time.perf_counter()
    bpy.ops.render.render()
    return time.perf_counter() - start


def render_cycles(folder: Path, pattern: str, seed: int) -> Render:
    """A render of one sample takes what there is of loading, and is subtracted."""
    bpy.context.scene.cycles.sampling_pattern, bpy.context.scene.cycles.seed = pattern, seed
    loading = min(time_cycles(1) for _ in range(2))
    seconds = (time_cycles(SAMPLES) - loading) * SAMPLES / (SAMPLES - 1)
    picture = folder / "cycles-race-cycles.exr"
    bpy.data.images["Render Result"].save_render(str(picture))
    return Render(seconds, read_exr(picture))


class Score(NamedTuple):
    seconds: float
    variance: float
    mean: float

    @property
    def cost(self) -> float:
        return self.seconds * self.variance


def score(render: Callable[[int], Render]) -> Score:
    first, second = render(1), render(2)
    return Score(min(first.seconds, second.seconds), float(np.mean((first.pixels - second.pixels) ** 2) / 2),
                 float(np.mean(first.pixels + second.pixels) / 2))


def main() -> None:
    program, folder = sys.argv[-2], Path(sys.argv[-1]).resolve()
    report = os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Blender prints every step
    scene = write_scene(folder)
    set_up_cycles(program, folder)
    ours = score(lambda seed: render_ours(program, scene, seed))
    theirs = {pattern: score(lambda seed: render_cycles(folder, pattern, seed)) for pattern in PATTERNS}
    best = min(theirs.values(), key=lambda one: one.cost)
    lines = ["", f"| {WIDTH}x{HEIGHT}, {SAMPLES} samples | Seconds | Variance | Their product | Mean |",
             "|---|--:|--:|--:|--:|"]
    for name, one in [("patchray", ours), *((f"Cycles, {PATTERNS[key]}", one) for key, one in theirs.items())]:
        lines.append(f"| {name} | {one.seconds:.2f} | {one.variance:.2e} | {one.cost:.2e} | {one.mean:.4f} |")
    lines.append(f"| patchray over the better | {ours.seconds / best.seconds:.3f}x "
                 f"| {ours.variance / best.variance:.3f}x | {ours.cost / best.cost:.3f}x "
                 f"| {100 * (ours.mean / best.mean - 1):+.2f}% |")
    print(*lines, sep="\n", file=report, flush=True)


if __name__ == "__main__":
    main()

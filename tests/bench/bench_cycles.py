"""Path tracing against Blender's Cycles: how soon each reaches the same noise, and whether they converge alike.

    bench_cycles.py PATCHRAY MODELS

It runs with the module bpy, or inside Blender. Neither side denoises or samples adaptively. The scenes and the last
pictures are left among the models.
"""
import json
import math
import os
import statistics
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

import bpy
import bmesh
import mathutils
import numpy as np

from rounds import THREADS, print_head, print_row, ratios, seconds_of, spread

WIDTH, HEIGHT, SAMPLES, DEPTH, ROUNDS = 480, 360, 32, 12, 3
CAMERA, TARGET, FOV = (4.0, -6.0, 3.5), (0.0, 0.0, 0.6), 30.0
SKY, SUN, SUN_DIRECTION, SUN_DEGREES = (0.3, 0.4, 0.55), 3.0, (0.6, 0.5, -1.0), 5.0
FLOOR = [[x, y, 0] for x in (-20, 0, 20) for y in (-20, 0, 20)]
PATTERNS = ["TABULATED_SOBOL", "AUTOMATIC"] if bpy.app.version >= (4, 2) else ["PROGRESSIVE_MULTI_JITTER", "SOBOL"]

# The flat triangles that Cycles gets for a patch, on its corners and the middles of its edges.
TRIANGLE_FACES: list[tuple[int, ...]] = [(0, 3, 4), (3, 1, 5), (4, 5, 2), (3, 5, 4)]
QUAD_FACES: list[tuple[int, ...]] = [(0, 3, 4, 1), (1, 4, 5, 2), (3, 6, 7, 4), (4, 7, 8, 5)]


class Model(NamedTuple):
    name: str
    scale: float
    offset: tuple[float, float, float]


MODELS = [Model("bracket", 0.035, (-1.9, -0.7, 0.001)), Model("torus", 0.8, (1.4, 0.3, 0.281)),
          Model("floor", 1, (0, 0, 0))]

Materials = dict[str, dict[str, Any]]  # for each model
SCENES: dict[str, Materials] = {
    "Diffuse": {"bracket": {"type": "diffuse", "color": (0.7, 0.7, 0.7)},
                "torus": {"type": "diffuse", "color": (0.7, 0.3, 0.2)},
                "floor": {"type": "diffuse", "color": (0.5, 0.5, 0.5)}},
    "Metal and glass": {"bracket": {"type": "metal", "color": (0.9, 0.6, 0.3), "roughness": 0.3},
                        "torus": {"type": "glass", "color": (1, 1, 1), "ior": 1.5},
                        "floor": {"type": "diffuse", "color": (0.5, 0.5, 0.5)}},
    # The caustics of smoother glass would differ, since patchray blurs them to a roughness of 0.5.
    "Rough and absorbing glass": {
        "bracket": {"type": "glass", "color": (1, 1, 1), "ior": 1.5, "roughness": 0.3},
        "torus": {"type": "glass", "color": (0.9, 0.5, 0.2), "ior": 1.5, "roughness": 0.5, "absorption_depth": 0.5},
        "floor": {"type": "diffuse", "color": (0.5, 0.5, 0.5)}}}


class Render(NamedTuple):
    seconds: float
    pixels: Any


def read_exr(path: Path) -> Any:
    image = bpy.data.images.load(str(path))
    pixels = np.array(image.pixels[:]).reshape(HEIGHT, WIDTH, 4)[..., :3]
    bpy.data.images.remove(image)
    return pixels


def write_scene(folder: Path, name: str, materials: Materials) -> Path:
    floor: dict[str, Any] = {"patches": [FLOOR]}
    objects = [{**(floor if model.name == "floor" else {"file": model.name + ".msh"}),
                "material": model.name, "transform": [{"scale": model.scale}, {"translate": model.offset}]}
               for model in MODELS]
    scene = {"image": {"width": WIDTH, "height": HEIGHT, "samples": SAMPLES, "max_depth": DEPTH},
             "camera": {"position": CAMERA, "look_at": TARGET, "fov": FOV}, "background": SKY,
             "lights": [{"type": "distant", "direction": SUN_DIRECTION, "intensity": SUN, "angle": SUN_DEGREES}],
             "materials": materials, "objects": objects}
    path = folder / f"cycles-{name.lower().replace(' ', '-')}.json"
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


def make_absorption(tree: Any, given: dict[str, Any]) -> Any:
    """Cycles's coefficient of absorption is its density times 1 less its colour."""
    coefficients = -np.log(given["color"]) / given["absorption_depth"]
    node = tree.nodes.new("ShaderNodeVolumeAbsorption")
    node.inputs["Density"].default_value = coefficients.max()
    node.inputs["Color"].default_value = (*(1 - coefficients / coefficients.max()), 1)
    return node


def make_material(given: dict[str, Any]) -> Any:
    material = bpy.data.materials.new(given["type"])
    if bpy.app.version < (5, 0):
        material.use_nodes = True
    tree = material.node_tree
    node = tree.nodes.new({"diffuse": "ShaderNodeBsdfDiffuse", "metal": "ShaderNodeBsdfPrincipled",
                           "glass": "ShaderNodeBsdfGlass"}[given["type"]])
    node.inputs[0].default_value = (*given["color"], 1)
    node.inputs["Roughness"].default_value = given.get("roughness", 0)
    if given["type"] == "metal":
        node.distribution, node.inputs["Metallic"].default_value = "GGX", 1
    if given["type"] == "glass":
        node.distribution, node.inputs["IOR"].default_value = "MULTI_GGX", given["ior"]
    if "absorption_depth" in given:
        node.inputs[0].default_value = (1, 1, 1, 1)
        tree.links.new(make_absorption(tree, given).outputs[0], tree.nodes["Material Output"].inputs["Volume"])
    tree.links.new(node.outputs[0], tree.nodes["Material Output"].inputs["Surface"])
    return material


def smooth(mesh: Any) -> None:
    """Joins the faces, turns them outward, and shades smoothly across all but the sharp edges."""
    joined = bmesh.new()
    joined.from_mesh(mesh)
    bmesh.ops.remove_doubles(joined, verts=joined.verts, dist=1e-5)
    bmesh.ops.recalc_face_normals(joined, faces=joined.faces)
    joined.normal_update()
    bmesh.ops.split_edges(joined, edges=[edge for edge in joined.edges if edge.calc_face_angle(0) > 0.5])
    for face in joined.faces:
        face.smooth = True
    joined.to_mesh(mesh)


def add_model(program: str, folder: Path, model: Model, material: dict[str, Any]) -> None:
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
    smooth(mesh)
    mesh.materials.append(make_material(material))
    add_object(mesh)


def add_object(data: Any, direction: Any = None) -> Any:
    made = bpy.data.objects.new(data.name, data)
    if direction is not None:
        made.rotation_euler = mathutils.Vector(direction).to_track_quat("-Z", "Y").to_euler()
    bpy.context.scene.collection.objects.link(made)
    return made


def set_up_cycles(program: str, folder: Path, materials: Materials) -> None:
    for default in list(bpy.data.objects):
        bpy.data.objects.remove(default)
    for model in MODELS:
        add_model(program, folder, model, materials[model.name])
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
    cycles.max_bounces = cycles.diffuse_bounces = cycles.glossy_bounces = cycles.transmission_bounces = DEPTH - 1
    cycles.sample_clamp_indirect = cycles.blur_glossy = 0
    if hasattr(cycles, "use_light_tree"):
        cycles.use_light_tree = False  # which is quicker for so few lights
    cycles.pixel_filter_type, cycles.filter_width = "GAUSSIAN", 4 * 0.42  # its deviation is a quarter of the width


def time_cycles(samples: int) -> float:
    bpy.context.scene.cycles.samples = samples
    report = os.dup(1)
    with open(os.devnull, "w") as nowhere:  # Blender prints every step
        os.dup2(nowhere.fileno(), 1)
        seconds = seconds_of(bpy.ops.render.render)
    os.dup2(report, 1)
    os.close(report)
    return seconds


def render_cycles(scene: Path, pattern: str, seed: int) -> Render:
    """A render of one sample takes what there is of loading, and is subtracted."""
    bpy.context.scene.cycles.sampling_pattern, bpy.context.scene.cycles.seed = pattern, seed
    loading = time_cycles(1)
    seconds = (time_cycles(SAMPLES) - loading) * SAMPLES / (SAMPLES - 1)
    picture = scene.with_name(f"{scene.stem}-cycles.exr")
    bpy.data.images["Render Result"].save_render(str(picture))
    return Render(seconds, read_exr(picture))


def variances(renders: list[Render]) -> list[float]:
    """Between each seed and the one before."""
    return [float(np.mean((renders[i].pixels - renders[i - 1].pixels) ** 2) / 2) for i in range(len(renders))]


def costs(renders: list[Render]) -> list[float]:
    """These go as the time to reach a given noise."""
    return [render.seconds * variance for render, variance in zip(renders, variances(renders))]


def check_pictures(name: str, ours: list[Render], theirs: list[Render]) -> float:
    """Fails unless the pictures agree as a whole, and in each block of pixels. Returns the ratio of their means."""
    side = 24
    a, b = (np.mean([render.pixels for render in renders], axis=0).reshape(HEIGHT // side, side, WIDTH // side, side, 3)
            for renders in (ours, theirs))
    difference, mean = (a - b).mean(axis=(1, 3)), b.mean(axis=(1, 3))
    noise = (a - b).std(axis=(1, 3)) / side
    wrong = int(np.sum(~(np.abs(difference) <= 0.05 * mean + 5 * noise)))
    if wrong or not abs(a.mean() / b.mean() - 1) < 0.01:
        sys.exit(f"{name}: Cycles disagrees with patchray in {wrong} blocks; the means are {b.mean()} and {a.mean()}")
    return float(a.mean() / b.mean())


def race(program: str, folder: Path, name: str) -> None:
    scene = write_scene(folder, name, SCENES[name])
    set_up_cycles(program, folder, SCENES[name])
    time_cycles(1)  # starts Cycles, off the clock
    ours: list[Render] = []
    by_pattern: dict[str, list[Render]] = {pattern: [] for pattern in PATTERNS}
    for seed in range(1, ROUNDS + 1):
        ours.append(render_ours(program, scene, seed))
        for pattern, renders in by_pattern.items():
            renders.append(render_cycles(scene, pattern, seed))
    theirs = min(by_pattern.values(), key=lambda renders: statistics.median(costs(renders)))
    mean = check_pictures(name, ours, theirs)
    our_seconds, their_seconds = ([render.seconds for render in renders] for renders in (ours, theirs))
    print_row(name, spread(our_seconds), spread(their_seconds),
              spread(ratios(variances(ours), variances(theirs)), unit="x"),
              spread(ratios(costs(theirs), costs(ours)), ".1f", "x"), f"{100 * (mean - 1):+.2f}%")


def main(program: str, folder: Path) -> None:
    print_head(f"{WIDTH}x{HEIGHT} at {SAMPLES} samples on {THREADS} threads, against Cycles from Blender "
               f"{bpy.app.version_string} with the better of two sampling patterns", "Scene", "patchray, s",
               "Cycles, s", "Variance, over Cycles's", "Sooner to the same noise by", "Mean, over Cycles's")
    for name in SCENES:
        race(program, folder, name)


if __name__ == "__main__":
    main(sys.argv[-2], Path(sys.argv[-1]).resolve())

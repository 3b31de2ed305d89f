"""Makes the showcase's teapot, pencil, label and mat here. It needs NumPy, Pillow and DejaVu Serif."""
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

Array = NDArray[np.float64]

# From four control points of a uniform cubic B-spline to those of one Bézier arc.
TO_BEZIER = np.array([[1, 4, 1, 0], [0, 4, 2, 0], [0, 2, 4, 0], [0, 1, 4, 1]]) / 6


def patches(net: Array) -> list[Array]:
    """Of the B-spline surface whose net is a list of rings. It starts at the first ring and ends at the last."""
    net = np.concatenate([[2 * net[0] - net[1]], net, [2 * net[-1] - net[-2]]])
    around = np.concatenate([net, net[:, :3]], axis=1)
    return [np.einsum("ai,bj,ijk->bak", TO_BEZIER, TO_BEZIER, around[i:i + 4, j:j + 4])
            for i in range(len(net) - 3) for j in range(net.shape[1])]


def lobed(*rings: tuple[float, float, float, float]) -> Array:
    """Each ring has a radius, a height, the depth of its ten lobes, and a twist."""
    angles, lobes = np.arange(20) * np.pi / 10, np.arange(20) % 2 * 2 - 1
    return np.array([np.stack([radius * (1 + depth * lobes) * np.cos(angles + twist),
                               radius * (1 + depth * lobes) * np.sin(angles + twist), np.full(20, z)], axis=1)
                     for radius, z, depth, twist in rings])


def tube(*rings: tuple[float, float, float, float]) -> Array:
    """Each ring has a centre (x, z), a radius, and the tube's direction there in degrees from x."""
    cos, sin = np.cos(np.arange(6) * np.pi / 3), np.sin(np.arange(6) * np.pi / 3)
    return np.array([np.stack([x + radius * cos * np.sin(np.radians(slope)), radius * sin,
                               z - radius * cos * np.cos(np.radians(slope))], axis=1)
                     for x, z, radius, slope in rings])


def write_teapot() -> None:
    body = lobed((0.62, 0, 0, -0.3), (0.8, 0.04, 0.1, -0.3), (1.3, 0.4, 0.22, -0.2), (1.36, 1.1, 0.22, 0),
                 (0.95, 1.55, 0.2, 0.2), (0.56, 1.62, 0, 0.35))
    lid = lobed((0.56, 1.63, 0, 0), (0.5, 1.76, 0.2, 0.1), (0.2, 1.86, 0.2, 0.3), (0.03, 1.87, 0, 0.4))
    spout = tube((0.9, 0.55, 0.42, 10), (1.55, 0.66, 0.33, 35), (1.72, 1.15, 0.19, 75), (1.86, 1.55, 0.14, 55),
                 (2.12, 1.7, 0.13, 35), (2.13, 1.71, 0.09, 35), (1.9, 1.57, 0.08, 45))
    handle = tube((-0.9, 1.25, 0.15, 150), (-1.45, 1.62, 0.12, 160), (-2.05, 1.55, 0.115, 225),
                  (-2.12, 0.95, 0.105, 285), (-1.6, 0.5, 0.1, 330), (-1.0, 0.42, 0.14, 350))
    found = [patch for net in (body, lid, spout, handle) for patch in patches(net)]
    lines = [str(len(found))]
    for patch in found:
        lines += ["3 3", *(" ".join(f"{x:g}" for x in point) for point in patch.reshape(16, 3).round(4) + 0)]
    Path("gourd-teapot.bpt").write_text("\n".join(lines) + "\n")


def write_pencil() -> None:
    """It lies on the ground along x, with its point at the origin. Each length has vertices of its own colour."""
    lead, wood, paint, band, end = (40, 40, 44), (226, 188, 140), (240, 170, 20), (245, 240, 230), (30, 30, 34)
    lengths = [(0, 0.002, 0.13, 0.019, lead), (0.13, 0.019, 0.52, 0.075, wood), (0.52, 0.075, 2.6, 0.075, paint),
               (2.6, 0.075, 2.66, 0.075, band), (2.66, 0.075, 2.95, 0.075, end), (2.95, 0.075, 3, 0.002, end)]
    vertices: list[str] = []
    faces: list[str] = []
    for start, first_radius, stop, last_radius, color in lengths:
        for angle in np.arange(6) * np.pi / 3:
            faces.append("4 " + " ".join(str(len(vertices) + i) for i in range(4)))
            for x, radius, turn in ((start, first_radius, 0), (start, first_radius, 1), (stop, last_radius, 1),
                                    (stop, last_radius, 0)):
                y, z = radius * np.cos(angle + turn * np.pi / 3), radius * np.sin(angle + turn * np.pi / 3) + 0.065
                vertices.append(f"{x:g} {y:.4f} {z:.4f} {color[0]} {color[1]} {color[2]}")
    header = ["ply", "format ascii 1.0", f"element vertex {len(vertices)}", *(f"property float {x}" for x in "xyz"),
              *(f"property uchar {name}" for name in ("red", "green", "blue")), f"element face {len(faces)}",
              "property list uchar int vertex_indices", "end_header"]
    Path("pencil.ply").write_text("\n".join(header + vertices + faces) + "\n")


def write_label() -> None:
    """Its emblem is a quadratic arc with its control points."""
    red, cream, gold = "#9c2420", "#f3e9d2", "#d9ac54"
    image = Image.new("RGB", (3000, 1200), red)
    draw = ImageDraw.Draw(image)
    draw.rectangle((0, 540, 3000, 860), cream)
    for y in 60, 90, 510, 880, 1100, 1130:
        draw.rectangle((0, y, 3000, y + 10), gold)
    controls = np.array([(1290, 420), (1500, 170), (1710, 420)])
    t = np.linspace(0, 1, 50)[:, None]
    arc = (1 - t) ** 2 * controls[0] + 2 * t * (1 - t) * controls[1] + t ** 2 * controls[2]
    draw.line(controls.ravel().tolist(), gold, 7)
    draw.line(arc.ravel().tolist(), cream, 18, "curve")
    for x, y in controls.tolist():
        draw.ellipse((x - 22, y - 22, x + 22, y + 22), gold)
    for text, y, size, color in ("patchray", 690, 172, "#2a1c18"), ("EXACT  BLEND", 995, 84, cream):
        draw.text((1500, y), text, color, ImageFont.truetype("DejaVuSerif-Bold.ttf", size), anchor="mm")
    image.resize((1000, 400), Image.LANCZOS).quantize(64).save("tea-label.png", optimize=True)


def write_mat() -> None:
    """One square of a grid, with five divisions."""
    image = Image.new("RGB", (120, 120), "#5e626b")
    draw = ImageDraw.Draw(image)
    for place, width, color in [(at, 1, "#6a6e77") for at in range(24, 120, 24)] + [(0, 2, "#7e828b")]:
        draw.rectangle((place, 0, place + width - 1, 120), color)
        draw.rectangle((0, place, 120, place + width - 1), color)
    image.save("mat.png", optimize=True)


if __name__ == "__main__":
    write_teapot()
    write_pencil()
    write_label()
    write_mat()

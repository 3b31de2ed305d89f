"""Makes housing.step, a bearing housing, with Gmsh's OpenCASCADE kernel. Lengths are in millimetres.

Usage: housing.py OUT.step
"""
import sys

import gmsh

HEIGHT = 38.0  # of the shaft, which runs along y

Shapes = list[tuple[int, int]]


def rounded(shapes: Shapes, radius: float, *boxes: tuple[float, ...]) -> Shapes:
    """Fillets the edges that lie in any of the boxes."""
    occ.synchronize()
    edges = {tag for box in boxes for _, tag in gmsh.model.getEntitiesInBoundingBox(*box, 1)}
    result: Shapes = occ.fillet([shapes[0][1]], sorted(edges), [radius])
    return result


def along_y(tag: int, y: float) -> int:
    """Turns a solid of revolution from the z axis to the shaft's."""
    occ.rotate([(3, tag)], 0, 0, 0, 1, 0, 0, -1.5707963267948966)
    occ.translate([(3, tag)], 0, y, HEIGHT)
    return tag


def casting() -> Shapes:
    base = [(3, occ.addBox(-62, -24, 0, 124, 48, 12))]
    base = rounded(base, 14, *((x - 1, y - 1, -1, x + 1, y + 1, 13) for x in (-62, 62) for y in (-24, 24)))
    base = rounded(base, 2, (-63, -25, 11, 63, 25, 13))
    web = [(3, occ.addBox(-20, -11, 6, 40, 22, HEIGHT - 6))]
    web = rounded(web, 5, *((x - 1, y - 1, 5, x + 1, y + 1, HEIGHT + 1) for x in (-20, 20) for y in (-11, 11)))
    body = rounded(occ.fuse(base, web)[0], 3, (-21, -12, 11, 21, 12, 13))
    ring = rounded([(3, along_y(occ.addCylinder(0, 0, 0, 0, 0, 36, 25), -18))], 2.5,
                   (-40, -19, 0, 40, -17, 80), (-40, 17, 0, 40, 19, 80))
    nipple = occ.addCone(0, 0, HEIGHT + 20, 0, 0, 10, 8, 5.5)
    result: Shapes = occ.fuse(body, ring + [(3, nipple)])[0]
    return result


def machining() -> Shapes:
    tools = [along_y(occ.addCylinder(0, 0, 0, 0, 0, 40, 16), -20), along_y(occ.addSphere(0, 0, 0, 19), 0),
             along_y(occ.addTorus(0, 0, 0, 16, 1.5), -14), along_y(occ.addTorus(0, 0, 0, 16, 1.5), 14),
             occ.addCylinder(0, 0, HEIGHT, 0, 0, 40, 2.5)]
    for x in (-46, 46):
        tools += [occ.addCylinder(x, 0, -1, 0, 0, 14, 5.5), occ.addCone(x, 0, 8, 0, 0, 5, 5, 10)]
    return [(3, tag) for tag in tools]


if __name__ == "__main__":
    gmsh.initialize()
    gmsh.option.setNumber("General.Verbosity", 2)
    occ = gmsh.model.occ
    occ.cut(casting(), machining())
    occ.synchronize()
    gmsh.write(sys.argv[1])
    gmsh.finalize()

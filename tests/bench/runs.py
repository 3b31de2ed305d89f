"""Writes a run of any number of steps on a cube of hexahedra, in each format that has an index of its steps.

`runs.py FOLDER` writes the runs of 100,000 cells that bench_preview opens.
"""
import sys
from pathlib import Path
from typing import Any, Callable

import h5py
import numpy as np
from numpy.typing import NDArray
from scipy.io import netcdf_file

Array = NDArray[Any]
FIELDS = ("T", "P", "Q")
CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]


class Run:
    def __init__(self, side: int, steps: int) -> None:
        places = np.indices([side + 1] * 3).reshape(3, -1).T
        numbers = np.arange(len(places)).reshape([side + 1] * 3)
        self.nodes: Array = places / side
        self.cells: Array = np.stack([numbers[i:, j:, k:][:side, :side, :side].ravel() for i, j, k in CORNERS], axis=1)
        self.steps = range(steps)

    def values(self, step: int) -> Array:
        """Of every field. The slope turns round at each step, so that the picture changes plainly."""
        return np.asarray((self.nodes.sum(axis=1) - 1.5) * (-1) ** step)


def rows(layout: str, *columns: Array) -> str:
    """A line for each row, which starts with its number from 1."""
    return "".join(layout % (number, *row) for number, row in enumerate(np.column_stack(columns).tolist(), 1))


def write_frd(run: Run, path: Path) -> None:
    with path.open("w") as file:
        file.write(f"    1C\n    2C{len(run.nodes):30}{1:38}\n" + rows(" -1%10d" + "%12.5E" * 3 + "\n", run.nodes))
        file.write(f" -3\n    3C{len(run.cells):30}{1:38}\n")
        file.write(rows(" -1%10d    1    0    1\n -2" + "%10d" * 8 + "\n", run.cells + 1) + " -3\n")
        for step in run.steps:
            values = rows(" -1%10d%12.5E\n", run.values(step))
            for name in FIELDS:
                file.write(f"  100CL{101 + step:5}{step + 1:12.5E}{len(run.nodes):12}{1:22}{step + 1:5}{1:12}\n"
                           f" -4  {name:8}    1    1\n -5  {name:8}    1    1    0    0\n{values} -3\n")
        file.write(" 9999\n")


def write_gmsh(run: Run, path: Path) -> None:
    with path.open("w") as file:
        file.write(f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{len(run.nodes)}\n")
        file.write(rows("%d %g %g %g\n", run.nodes) + f"$EndNodes\n$Elements\n{len(run.cells)}\n")
        file.write(rows("%d 5 0" + " %d" * 8 + "\n", run.cells + 1) + "$EndElements\n")
        for step in run.steps:
            values = rows("%d %g\n", run.values(step))
            for name in FIELDS:
                file.write(f'$NodeData\n1\n"{name}"\n1\n{step}\n3\n{step}\n1\n{len(run.nodes)}\n{values}$EndNodeData\n')


def write_vtu(run: Run, path: Path, steps: list[int]) -> None:
    data = bytearray()

    def array(name: str, values: Array, more: str = "") -> str:
        start = len(data)
        data.extend(np.uint64(values.nbytes).tobytes() + values.tobytes())
        kind = {"f": "Float64", "i": "Int64", "u": "UInt8"}[values.dtype.kind]
        return f'<DataArray type="{kind}" Name="{name}" format="appended" offset="{start}" {more}/>\n'

    count, is_timed = len(run.cells), len(steps) > 1
    times = f'TimeValues="{" ".join(map(str, steps))}"' if is_timed else ""
    fields = "".join(array(name, run.values(step), f'TimeStep="{step}"' if is_timed else "")
                     for name in FIELDS for step in steps)
    points = array("Points", run.nodes, 'NumberOfComponents="3"')
    cells = (array("connectivity", run.cells) + array("offsets", 8 * np.arange(1, count + 1))
             + array("types", np.full(count, 12, np.uint8)))
    outline = (f'<VTKFile type="UnstructuredGrid" version="2.2" header_type="UInt64"><UnstructuredGrid {times}>'
               f'<Piece NumberOfPoints="{len(run.nodes)}" NumberOfCells="{count}"><PointData>{fields}</PointData>'
               f'<Points>{points}</Points><Cells>{cells}</Cells></Piece></UnstructuredGrid>'
               '<AppendedData encoding="raw">_')
    path.write_bytes(outline.encode() + data + b"</AppendedData></VTKFile>")


def write_pvd(run: Run, path: Path) -> None:
    entries = ""
    for step in run.steps:
        write_vtu(run, path.with_name(f"{path.stem}-{step}.vtu"), [step])
        entries += f'<DataSet timestep="{step}" file="{path.stem}-{step}.vtu"/>\n'
    path.write_text(f'<VTKFile type="Collection"><Collection>\n{entries}</Collection></VTKFile>')


def write_xdmf(run: Run, path: Path) -> None:
    with h5py.File(path.with_suffix(".h5"), "w") as file:
        def item(name: str, values: Array) -> str:
            file[name] = values
            return (f'<DataItem Dimensions="{" ".join(map(str, values.shape))}" Format="HDF" Precision="8" '
                    f'NumberType="{"Int" if values.dtype.kind == "i" else "Float"}">{path.stem}.h5:/{name}</DataItem>')

        mesh = (f'<Topology TopologyType="Hexahedron">{item("cells", run.cells)}</Topology>'
                f'<Geometry>{item("nodes", run.nodes)}</Geometry>')
        grids = "".join(f'<Grid><Time Value="{step}"/>{mesh}'
                        + "".join(f'<Attribute Name="{name}">{item(f"{name}/{step}", run.values(step))}</Attribute>'
                                  for name in FIELDS) + "</Grid>\n" for step in run.steps)
    path.write_text('<Xdmf Version="3.0"><Domain><Grid GridType="Collection" CollectionType="Temporal">\n'
                    f"{grids}</Grid></Domain></Xdmf>")


def write_vtkhdf(run: Run, path: Path) -> None:
    count, steps = len(run.cells), len(run.steps)
    arrays = {"NumberOfPoints": [len(run.nodes)], "NumberOfCells": [count], "NumberOfConnectivityIds": [8 * count],
              "Points": run.nodes, "Connectivity": run.cells.ravel(), "Offsets": 8 * np.arange(count + 1),
              "Types": np.full(count, 12, np.uint8), "Steps/Values": np.arange(float(steps)),
              "Steps/NumberOfParts": [1] * steps}
    for name in ("Part", "Point", "Cell", "ConnectivityId"):
        arrays[f"Steps/{name}Offsets"] = [0] * steps
    for name in FIELDS:
        arrays[f"PointData/{name}"] = np.concatenate([run.values(step) for step in run.steps])
        arrays[f"Steps/PointDataOffsets/{name}"] = len(run.nodes) * np.arange(steps)
    with h5py.File(path, "w") as file:
        root = file.create_group("VTKHDF")
        root.update(arrays)
        root.attrs.update(Type=np.bytes_("UnstructuredGrid"), Version=[2, 2])
        root["Steps"].attrs["NSteps"] = steps


def write_exodus(run: Run, path: Path) -> None:
    with netcdf_file(path, "w", version=2) as file:
        def variable(name: str, kind: str, dimensions: str, values: object) -> Any:
            made = file.createVariable(name, kind, dimensions.split())
            made[:] = values
            return made

        for name, size in dict(time_step=None, len_name=33, num_dim=3, num_nodes=len(run.nodes), num_el_blk=1,
                               num_elem=len(run.cells), num_el_in_blk1=len(run.cells), num_nod_per_el1=8,
                               num_nod_var=len(FIELDS)).items():
            file.createDimension(name, size)
        variable("time_whole", "d", "time_step", np.array(run.steps))
        variable("eb_prop1", "i", "num_el_blk", 1)
        variable("coord", "d", "num_dim num_nodes", run.nodes.T)
        variable("connect1", "i", "num_el_in_blk1 num_nod_per_el1", run.cells + 1).elem_type = b"HEX8"
        variable("name_nod_var", "c", "num_nod_var len_name", np.array(FIELDS, "S33").view("S1").reshape(-1, 33))
        for number in range(1, len(FIELDS) + 1):
            variable(f"vals_nod_var{number}", "d", "time_step num_nodes", np.stack([run.values(i) for i in run.steps]))


def write_med(run: Run, path: Path) -> None:
    whole, mesh = "MED_NO_PROFILE_INTERNAL", f"ENS_MAA/cube/{-1:020}{-1:020}"
    with h5py.File(path, "w") as file:
        def mark(name: str, **attributes: object) -> None:
            (file[name] if name in file else file.create_group(name)).attrs.update(
                {key: np.bytes_(value) if isinstance(value, str) else value for key, value in attributes.items()})

        file[f"{mesh}/NOE/COO"] = run.nodes.T.ravel()
        file[f"{mesh}/MAI/HE8/NOD"] = run.cells[:, [0, 3, 2, 1, 4, 7, 6, 5]].T.ravel() + 1
        mark("INFOS_GENERALES", MAJ=3, MIN=3, REL=0)
        mark("ENS_MAA/cube", DIM=3, ESP=3, REP=0, TYP=0)
        mark(mesh, NDT=-1, NOR=-1, PDT=-1.0)
        mark(f"{mesh}/NOE/COO", NBR=len(run.nodes))
        mark(f"{mesh}/MAI/HE8", GEO=308, PFL=whole)
        mark(f"{mesh}/MAI/HE8/NOD", NBR=len(run.cells))
        for name in FIELDS:
            mark(f"CHA/{name}", MAI="cube", NCO=1, NOM=name.ljust(16), TYP=6)
            for step in run.steps:
                group = f"CHA/{name}/{step + 1:020}{step + 1:020}"
                file[f"{group}/NOE/{whole}/CO"] = run.values(step)
                mark(group, NDT=step + 1, NOR=step + 1, PDT=float(step))
                mark(f"{group}/NOE", GAU="", PFL=whole)
                mark(f"{group}/NOE/{whole}", GAU="", NBR=len(run.nodes), NGA=1)


WRITERS: dict[str, Callable[[Run, Path], None]] = {
    "frd": write_frd, "msh": write_gmsh, "vtu": lambda run, path: write_vtu(run, path, list(run.steps)),
    "pvd": write_pvd, "xdmf": write_xdmf, "vtkhdf": write_vtkhdf, "exo": write_exodus, "med": write_med}

if __name__ == "__main__":
    for extension, write in WRITERS.items():
        write(Run(47, 3), Path(sys.argv[1], f"cube.{extension}"))

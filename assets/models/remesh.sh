#!/usr/bin/env bash
# Makes each model here again from its script. It needs Gmsh, and Python with Gmsh, NumPy, SciPy, Pillow and meshio.
set -euo pipefail
cd "$(dirname "$0")"

mesh() {
    gmsh "$1.geo" -save -v 2 -format msh22 -o "$2" "${@:3}"
}

for model in ball goblet knot lever ring vase; do
    mesh $model $model.msh
done
mesh ring ring-faceted.msh -setnumber order 1
"${PYTHON:-python3}" solve_lever.py lever.msh
mesh lever fine.msh -setnumber arm_size 3
"${PYTHON:-python3}" solve_lever.py fine.msh lever.vtu
mesh wake fine.msh
"${PYTHON:-python3}" solve_flow.py fine.msh 40 wake.vtu
mesh bend fine.msh
"${PYTHON:-python3}" solve_flow.py fine.msh 100 bend.vtu
rm fine.msh
"${PYTHON:-python3}" housing.py housing.step
"${PYTHON:-python3}" tea_things.py

"""VTK, with its threads on."""
import vtk

from rounds import THREADS


def start_vtk() -> str:
    """Returns its version and its threads, in words. A wheel runs on one thread until it is told otherwise."""
    name = f"VTK {vtk.vtkVersion.GetVTKVersion()}"
    if not hasattr(vtk, "vtkSMPTools"):
        return f"{name}, which is old, with the threads that it was built with"
    if vtk.vtkSMPTools.GetBackend() == "Sequential" and not vtk.vtkSMPTools.SetBackend("STDThread"):
        raise SystemExit(f"{name} has no threads")
    vtk.vtkSMPTools.Initialize(THREADS)
    return f"{name} on {vtk.vtkSMPTools.GetEstimatedNumberOfThreads()} threads ({vtk.vtkSMPTools.GetBackend()})"

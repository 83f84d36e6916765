"""`write.py FILE SIDE` writes a cube of billows in the format that the file's name tells, with that format's tools."""
import bz2
import os
import sys

import numpy as np
from peer import slabs

path, side = sys.argv[1], int(sys.argv[2])
values = np.concatenate([slab for _, slab in slabs(side)])
stretched = np.linspace(0, 1, side) * (1 + np.linspace(0, 1, side))


def hdf5():
    import h5py

    with h5py.File(path, "w") as file:
        file.create_dataset("density", data=values, chunks=True, compression="gzip", compression_opts=1)


def netcdf(variant, levels):
    import netCDF4

    with netCDF4.Dataset(path, "w", format=variant) as file:
        for name in "zyx":
            file.createDimension(name, side)
            file.createVariable(name, "f8", [name])[:] = levels if name == "z" else np.arange(side)
        file.createVariable("density", "f4", list("zyx"), zlib=True, complevel=1)[:] = values


def store():
    import zarr

    zarr.save_array(path, values, chunks=(32, 32, 32))


def mgz():
    import nibabel

    nibabel.save(nibabel.MGHImage(values.T, np.eye(4)), path)


def fits():
    from astropy.io import fits

    fits.writeto(path, values)


def text(header):
    with open(path, "w") as file:
        file.write(header)
        np.savetxt(file, values.reshape(-1, side), "%.5E")


def packed_numpy():
    with bz2.open(path, "wb") as file:
        np.save(file, (255 * values).astype("u1"))


def dataset():
    import vtk
    from vtk.util.numpy_support import numpy_to_vtk

    if path.endswith(".pvti"):
        source, writer = vtk.vtkRTAnalyticSource(), vtk.vtkXMLPImageDataWriter()
        source.SetWholeExtent(*[0, side - 1] * 3)
        writer.SetInputConnection(source.GetOutputPort())
        writer.SetNumberOfPieces(side**3 // 50_000)
        writer.SetEndPiece(writer.GetNumberOfPieces() - 1)
    else:
        grid = vtk.vtkRectilinearGrid() if path.endswith(".vtr") else vtk.vtkStructuredGrid()
        grid.SetDimensions(side, side, side)
        grid.GetPointData().SetScalars(numpy_to_vtk(values.ravel()))
        even = np.linspace(1, 2, side, dtype="f4")
        if path.endswith(".vtr"):
            for letter, along in zip("XYZ", [even, even, stretched]):
                getattr(grid, f"Set{letter}Coordinates")(numpy_to_vtk(along))
        else:
            z, angle, radius = np.meshgrid(even, even, even, indexing="ij")
            points = np.stack([radius * np.cos(angle), radius * np.sin(angle), z], -1).reshape(-1, 3)
            grid.SetPoints(vtk.vtkPoints())
            grid.GetPoints().SetData(numpy_to_vtk(points))
        writer = vtk.vtkXMLDataSetWriter()
        writer.SetInputData(grid)
    writer.SetFileName(path)
    writer.Write()


counts = f"{side} {side} {side}"
WRITERS = {
    "chunks.h5": hdf5,
    "classic.nc": lambda: netcdf("NETCDF3_64BIT_OFFSET", np.arange(side)),
    "levels.nc": lambda: netcdf("NETCDF4", stretched),
    "chunks.zarr": store,
    "scan.mgz": mgz,
    "cube.fits": fits,
    "density.cube": lambda: text(f"\n\n0 0.0 0.0 0.0\n{side} 1.0 0.0 0.0\n{side} 0.0 1.0 0.0\n{side} 0.0 0.0 1.0\n"),
    "density.dx": lambda: text(f"object 1 class gridpositions counts {counts}\nobject 2 class array items {side**3} data follows\n"),
    "array.npy.bz2": packed_numpy,
}
WRITERS.get(os.path.basename(path), dataset)()

"""The official tools' side of the load benchmark: `write FILE SIDE`, or `load FILE`, which prints its cost as JSON."""
import json
import os
import sys
import time

# Otherwise OpenVDB maps the file and decodes no voxel until one is touched.
os.environ["OPENVDB_DISABLE_DELAYED_LOAD"] = "1"

import numpy as np


def slabs(side):
    """A ball of smooth billows with fine noise on them, zero outside, eight planes at a time."""
    random = np.random.default_rng(1)
    axis = np.linspace(-1, 1, side, dtype=np.float32)
    for start in range(0, side, 8):
        x, y, z = np.meshgrid(axis[start : start + 8], axis, axis, indexing="ij", sparse=True)
        billows = 0.55 + 0.4 * np.sin(9 * x + 2 * y) * np.sin(11 * y + 3 * z) * np.sin(13 * z)
        noise = 0.02 * random.random(billows.shape, dtype=np.float32)
        yield start, np.where(x * x + y * y + z * z < 1, billows + noise, 0).astype(np.float32)


def write_nifti(path, side):
    import nibabel

    voxels = np.concatenate([(3000 * slab).astype(np.int16) for _, slab in slabs(side)])
    nibabel.save(nibabel.Nifti1Image(voxels.T, np.eye(4)), path)


def write_vdb(path, side):
    import pyopenvdb

    grid = pyopenvdb.FloatGrid()
    grid.name = "density"
    grid.saveFloatAsHalf = "half" in os.path.basename(path)
    for start, slab in slabs(side):
        grid.copyFromArray(slab, ijk=(start, 0, 0))
    pyopenvdb.write(path, grids=[grid])


def load(path):
    if path.endswith(".vdb"):
        import pyopenvdb

        start = time.perf_counter()
        grid = pyopenvdb.read(path, "density")
        seconds = time.perf_counter() - start
        voxels = grid.activeVoxelCount()
    else:
        import nibabel

        start = time.perf_counter()
        voxels = np.asanyarray(nibabel.load(path, mmap=False).dataobj)
        seconds = time.perf_counter() - start
        voxels = voxels.size
    print(json.dumps({"seconds": seconds, "voxels": voxels}))


if __name__ == "__main__":
    if sys.argv[1] == "load":
        load(sys.argv[2])
    else:
        (write_vdb if sys.argv[2].endswith(".vdb") else write_nifti)(sys.argv[2], int(sys.argv[3]))

"""Writes a sparse fog of over 200 million active voxels in a box over 2048 long: write_vdb.py PATH"""
import sys

import numpy
import pyopenvdb

SIDE, COUNT, PITCH = 384, 4, 640

grid = pyopenvdb.FloatGrid()
grid.name = "density"
grid.saveFloatAsHalf = True
wave = numpy.sin(numpy.arange(SIDE, dtype=numpy.float32) * 0.11)
block = 0.55 + 0.45 * wave[:, None, None] * wave[None, :, None] * wave[None, None, :]
for index in range(COUNT):
    grid.copyFromArray(block, ijk=(PITCH * index, 320 * (index % 2), 256 * index))
pyopenvdb.write(sys.argv[1], grids=[grid])

"""Makes a small shot in Blender: the smoke's cache, the set and camera as glTF, and the plate of one frame.

    blender --background --python blender.py -- FOLDER
"""
import math
import os
import sys

import bpy
from mathutils import Vector

FOLDER = os.path.abspath(sys.argv[sys.argv.index('--') + 1])
FRAME = 18

bpy.ops.wm.read_factory_settings(use_empty=True)
scene = bpy.context.scene
scene.frame_end = FRAME


def add_fluid(kind):
    modifier = bpy.context.object.modifiers.new('fluid', 'FLUID')
    modifier.fluid_type = kind
    return modifier


def paint(colour):
    material = bpy.data.materials.new('paint')
    material.use_nodes = True
    inputs = material.node_tree.nodes['Principled BSDF'].inputs
    inputs['Base Color'].default_value = (*colour, 1)
    inputs['Specular'].default_value = 0
    bpy.context.object.data.materials.append(material)
    return bpy.context.object


# The set.
bpy.ops.mesh.primitive_plane_add(size=400)
floor = paint((0.04, 0.04, 0.045))
bpy.ops.mesh.primitive_monkey_add(size=1.1, location=(0, 0, 1.35), rotation=(-0.15, 0, 0.3))
bpy.ops.object.shade_smooth()
bpy.context.object.modifiers.new('smooth', 'SUBSURF').levels = 2
monkey = paint((0.6, 0.58, 0.55))
add_fluid('EFFECTOR')

# Two jets that meet under it. They come before the domain, which otherwise does not start.
for side, colour in ((-1, (1, 0.3, 0.35)), (1, (0.25, 0.7, 1))):
    bpy.ops.mesh.primitive_ico_sphere_add(radius=0.16, location=(1.45 * side, 0.35, 0.3))
    bpy.context.object.hide_render = True
    flow = add_fluid('FLOW').flow_settings
    flow.flow_behavior, flow.smoke_color, flow.temperature, flow.volume_density = 'INFLOW', colour, 1.2, 1
    flow.use_initial_velocity, flow.velocity_coord = True, (-10 * side, 0, 8)

bpy.ops.mesh.primitive_cube_add(size=1, location=(0, 0, 1.5))
bpy.context.object.scale = (3.6, 2.2, 3)
bpy.ops.object.transform_apply()
bpy.context.object.hide_render = True
domain = add_fluid('DOMAIN').domain_settings
domain.resolution_max, domain.vorticity, domain.use_collision_border_bottom = 112, 0.12, True
domain.cache_directory, domain.cache_type, domain.cache_frame_end = f'{FOLDER}/cache', 'ALL', FRAME
bpy.ops.fluid.bake_all()

bpy.ops.object.camera_add(rotation=(math.radians(86), 0, 0))
scene.camera = bpy.context.object
for frame, x in ((1, -0.4), (2 * FRAME, 0.4)):
    scene.camera.location = (x, -6.6, 1.7)
    scene.camera.keyframe_insert('location', frame=frame)

bpy.ops.object.select_all(action='DESELECT')
for thing in (floor, monkey, scene.camera):
    thing.select_set(True)
bpy.ops.export_scene.gltf(filepath=f'{FOLDER}/set.glb', use_selection=True, export_cameras=True, export_apply=True)

# The plate: the set with no smoke, under the lights that shot.json repeats.
bpy.ops.object.light_add(type='SUN')
bpy.context.object.rotation_mode = 'QUATERNION'
bpy.context.object.rotation_quaternion = Vector((-0.5, -0.45, 0.75)).to_track_quat('Z', 'Y')
bpy.context.object.data.energy, bpy.context.object.data.angle = 6, math.radians(6)
scene.world = bpy.data.worlds.new('sky')
scene.world.color = (0.05, 0.06, 0.08)
scene.frame_set(FRAME)
scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = 'CYCLES', 64, False
scene.render.resolution_x, scene.render.resolution_y = 640, 360
scene.render.image_settings.file_format, scene.render.filepath = 'OPEN_EXR', f'{FOLDER}/plate.exr'
bpy.ops.render.render(write_still=True)

"""Renders a job with Cycles.

blender --background --factory-startup --python render.py -- JOB.json

Everything biased is off. The scene stays in Tyndall's axes, and each render is saved as raw RGBA floats, bottom row first.
"""
import array
import json
import math
import sys
import time

import bpy
from mathutils import Matrix, Vector

with open(sys.argv[-1]) as source:
    job = json.load(source)

bpy.ops.wm.read_factory_settings(use_empty=True)
scene = bpy.context.scene
scene.render.engine = "CYCLES"
scene.render.resolution_x, scene.render.resolution_y = job["width"], job["height"]
scene.render.image_settings.file_format = "OPEN_EXR"
scene.render.image_settings.color_depth = "32"
cycles = scene.cycles
cycles.use_denoising = cycles.use_adaptive_sampling = False
cycles.max_bounces = cycles.volume_bounces = cycles.diffuse_bounces = 1024
cycles.sample_clamp_direct = cycles.sample_clamp_indirect = 0
cycles.volume_max_steps = 65536
cycles.pixel_filter_type = "BOX"


def add_object(data):
    thing = bpy.data.objects.new(data.name, data)
    scene.collection.objects.link(thing)
    return thing


def add_camera(view):
    data = bpy.data.cameras.new("camera")
    data.sensor_fit = "VERTICAL"
    data.angle_y = math.radians(view["fov"])
    data.clip_start, data.clip_end = 1e-3, 1e5
    scene.camera = add_object(data)
    turn = Matrix([view["right"], view["up"], -Vector(view["forward"])]).transposed()
    scene.camera.matrix_world = Matrix.Translation(view["position"]) @ turn.to_4x4()


def node(tree, kind, inputs=None, **settings):
    made = tree.nodes.new("ShaderNode" + kind)
    for name, value in settings.items():
        setattr(made, name, value)
    for name, value in (inputs or {}).items():
        if isinstance(value, bpy.types.NodeSocket):
            tree.links.new(value, made.inputs[name])
        else:
            made.inputs[name].default_value = value
    return made


def add_lights():
    for sun in job["suns"]:
        data = bpy.data.lights.new("sun", "SUN")
        data.energy, data.angle = sun["irradiance"], 0
        add_object(data).rotation_euler = Vector(sun["direction"]).to_track_quat("Z", "Y").to_euler()
    scene.world = bpy.data.worlds.new("world")
    scene.world.use_nodes = True
    tree = scene.world.node_tree
    colour = tree.nodes["Background"].inputs["Color"]
    colour.default_value = [job["sky"]] * 3 + [1]
    if job.get("environment"):
        # Blender's maps have z up and +x in the middle; Tyndall's have y up and -z there.
        rotation = Matrix([[0, 0, -1], [-1, 0, 0], [0, 1, 0]]).to_euler()
        turned = node(tree, "Mapping", {"Vector": node(tree, "TexCoord").outputs["Generated"], "Rotation": rotation})
        image = bpy.data.images.load(job["environment"])
        texture = node(tree, "TexEnvironment", {"Vector": turned.outputs[0]}, image=image, interpolation="Closest")
        tree.links.new(texture.outputs[0], colour)


def add_volume(medium):
    data = bpy.data.volumes.new("volume")
    data.filepath = job["volume"]
    add_object(data)
    material = bpy.data.materials.new("medium")
    material.use_nodes = True
    data.materials.append(material)
    tree = material.node_tree
    tree.nodes.clear()

    def grid(name, factor):
        value = node(tree, "Attribute", attribute_name=name).outputs["Fac"]
        return node(tree, "Math", {0: value, 1: factor}, operation="MULTIPLY").outputs[0]

    def both(a, b):
        return node(tree, "AddShader", {0: a.outputs[0], 1: b.outputs[0]})

    scatter = {"Color": [1, 1, 1, 1], "Density": grid("density", medium["scattering"]), "Anisotropy": medium["g"]}
    absorb = {"Color": [0, 0, 0, 1], "Density": grid("density", medium["absorption"])}
    shader = both(node(tree, "VolumeScatter", scatter), node(tree, "VolumeAbsorption", absorb))
    if "glow" in medium:
        glow = medium["glow"]
        table = bpy.data.images.new("glow", len(glow["colours"]) // 4, 1, float_buffer=True, is_data=True)
        table.pixels[:] = glow["colours"]
        place = node(tree, "MapRange", {0: grid("heat", 1), 1: glow["low"], 2: glow["high"]})
        colour = node(tree, "TexImage", {"Vector": place.outputs[0]}, image=table, extension="EXTEND")
        strength = grid("flames", 1) if glow["hasFlames"] else 1
        shader = both(shader, node(tree, "Emission", {"Color": colour.outputs[0], "Strength": strength}))
    node(tree, "OutputMaterial", {"Volume": shader.outputs[0]})


def render(samples, seed, step_rate=1):
    cycles.samples, cycles.seed, cycles.volume_step_rate = samples, seed, step_rate
    start = time.perf_counter()
    bpy.ops.render.render()
    return time.perf_counter() - start


def save(path):
    bpy.data.images["Render Result"].save_render(path + ".exr")
    with open(path, "wb") as target:
        array.array("f", bpy.data.images.load(path + ".exr").pixels[:]).tofile(target)


add_camera(job["camera"])
add_lights()
add_volume(job["medium"])

# A render of a few pixels costs only what Cycles spends on loading the scene, which is not held against it.
scene.render.resolution_percentage = 3
loading = min(render(1, 0) for _ in range(3))
scene.render.resolution_percentage = 100

seconds = []
for each in job["renders"]:
    seconds.append(render(each["samples"], each["seed"], each["stepRate"]) - loading)
    save(each["path"])
with open(job["result"], "w") as target:
    json.dump({"version": bpy.app.version_string, "seconds": seconds}, target)

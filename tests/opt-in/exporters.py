"""Runs inside Blender: exporters.py -- TESSKIT FOLDER TEST. Distances are shares of the diagonal."""
import json
import math
import os
import subprocess
import sys

import bpy
import numpy as np
from mathutils.kdtree import KDTree

TESSKIT, FOLDER, TEST = sys.argv[sys.argv.index("--") + 1:]
SIDE = 64
IN_METRES = ["--source-up-axis", "y", "--units", "m"]


def run(*command):
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def expect(what, value, limit):
    print(f"{what}: {value:.2g} (at most {limit})")
    assert value <= limit


def distance(a, b):
    def one_way(points, others):
        tree = KDTree(len(others))
        for i, point in enumerate(others):
            tree.insert(point, i)
        tree.balance()
        return max(tree.find(point)[2] for point in points)

    return max(one_way(a, b), one_way(b, a)) / np.linalg.norm(np.ptp(a, axis=0))


def pack(mesh, *options):
    """Returns the extracted blob's index, and a function that reads one of its files."""
    run(TESSKIT, "pack", mesh, "-o", mesh + ".tess", "--quiet", *IN_METRES, *options)
    run(TESSKIT, "inspect", mesh + ".tess", "--extract", mesh + ".parts", "--quiet")
    with open(mesh + ".parts/index.json") as index:
        return json.load(index), lambda name, kind: np.fromfile(f"{mesh}.parts/{name}", kind)


def positions_of(index, read):
    return read("vertices.bin", "f4").reshape(index["vertices"], -1)[:, :3]


def baked_points(mesh):
    run(TESSKIT, "bake", mesh + ".tess", "-o", "baked.obj", "--level", "6", "--positions-only", "--quiet")
    with open("baked.obj") as lines:
        return np.array([line.split()[1:4] for line in lines if line.startswith("v ")], float)


def shown_points(model):
    """What Blender shows, with Y up."""
    shown = model.evaluated_get(bpy.context.evaluated_depsgraph_get())
    points = np.array([shown.matrix_world @ vertex.co for vertex in shown.data.vertices])
    return points[:, [0, 2, 1]] * [1, 1, -1]


def texture(material, name, channels, is_color=False):
    v, u = (np.mgrid[0:SIDE, 0:SIDE] + 0.5) / SIDE
    image = bpy.data.images.new(name, SIDE, SIDE, alpha=True)
    image.pixels = np.stack([np.broadcast_to(c, u.shape) for c in channels(u, v)], -1).ravel()
    image.filepath_raw = os.path.abspath(name + ".png")
    image.save()
    node = material.node_tree.nodes.new("ShaderNodeTexImage")
    node.image = bpy.data.images.load(image.filepath_raw)
    node.image.colorspace_settings.name = "sRGB" if is_color else "Non-Color"
    return node.outputs


def new_material(name, blend_method):
    material = bpy.data.materials.new(name)
    material.use_nodes = material.use_backface_culling = True
    material.blend_method = blend_method
    return material, material.node_tree.nodes["Principled BSDF"].inputs


def mapped_material():
    def grey(value):
        return value, value, value, 1

    def waves(u, v):
        return grey(0.5 + 0.4 * np.sin(4 * math.pi * u) * np.sin(4 * math.pi * v))

    material, inputs = new_material("mapped", "CLIP")
    link = material.node_tree.links.new
    color = texture(material, "color", lambda u, v: (u, v, 0.3, 1.0 * (u + v > 0.4)), True)
    link(color["Color"], inputs["Base Color"])
    link(color["Alpha"], inputs["Alpha"])
    link(texture(material, "rough", lambda u, v: grey(0.2 + 0.6 * u))[0], inputs["Roughness"])
    link(texture(material, "metal", lambda u, v: grey(v))[0], inputs["Metallic"])
    link(texture(material, "glow", lambda u, v: (u * v, 0, 0, 1), True)[0], inputs["Emission"])
    normals = material.node_tree.nodes.new("ShaderNodeNormalMap")
    normals.inputs["Strength"].default_value = 0.5
    link(texture(material, "normal", lambda u, v: (0.3 + 0.4 * u, 0.5, 0.95, 1))[0], normals.inputs["Color"])
    link(normals.outputs[0], inputs["Normal"])
    texture(material, "height", waves)
    return material


def plain_material():
    material, inputs = new_material("plain", "BLEND")
    factors = {"Base Color": (0.1, 0.3, 0.8, 1), "Roughness": 0.35, "Metallic": 0.75, "Alpha": 0.5,
               "Emission": (0.2, 0.1, 0, 1)}
    for name, value in factors.items():
        inputs[name].default_value = value
    return material


def finish_model(material):
    """Triangles, since each exporter splits polygons in its own way."""
    bpy.ops.object.shade_smooth()
    model = bpy.context.object
    model.data.materials.append(material)
    model.modifiers.new("triangles", "TRIANGULATE")
    bpy.ops.object.modifier_apply(modifier="triangles")
    return model


def material_values(index, read):
    """The words of all materials, and their factors and texels from 0 to 1."""
    words, numbers = [], []
    for material in sorted(index["materials"], key=lambda material: material["name"]):
        pbr = dict(material["pbr"])
        words += [material["name"], pbr.pop("alpha_mode"), pbr.pop("double_sided")]
        numbers += [material["base_color"], *pbr.values()]
        for role in "color", "normal", "roughness", "metalness", "occlusion", "emission":
            binding = material[role]
            words.append(bool(binding))
            if binding:
                texels = read(f"map{binding['map']}.level0.bin", "u1").reshape(-1, 4) / 255
                numbers += [texels[:, binding.get("channel", slice(4))].ravel(), binding["transform"]]
    return words, np.hstack(numbers)


def formats_agree():
    bpy.ops.mesh.primitive_uv_sphere_add(segments=12, ring_count=8, location=(1, 2, 3), rotation=(0.3, 0.2, 0.5))
    ball = finish_model(mapped_material())
    paint = ball.data.color_attributes.new("paint", "FLOAT_COLOR", "POINT")
    for vertex in ball.data.vertices:
        paint.data[vertex.index].color = (0.5 + 0.5 * vertex.co.x, 0.25, 1, 1)
    ball.data.color_attributes.active_color = paint
    bpy.ops.mesh.primitive_torus_add(major_segments=10, minor_segments=6, location=(-2, 0, 0))
    finish_model(plain_material())
    bpy.ops.wm.obj_export(filepath="model.obj", export_colors=True)
    bpy.ops.export_scene.fbx(filepath="model.fbx")
    bpy.ops.export_scene.gltf(filepath="model.glb")
    run("gltfpack", "-i", "model.glb", "-o", "packed.glb")
    run("gltfpack", "-i", "model.glb", "-o", "compressed.glb", "-cc")

    options = ["--material-height", "mapped=height.png", "--scale", "0.2", "--no-split"]
    results = []
    for mesh in "model.glb", "model.obj", "model.fbx", "packed.glb", "compressed.glb":
        index, read = pack(mesh, *options, *(["--source-units", "m"] if mesh == "model.obj" else []))
        colors = read("colors.bin", "u2").reshape(-1, 4)[:, :3] / 65535
        painted = np.hstack([positions_of(index, read), colors])
        results.append((baked_points(mesh), *material_values(index, read), painted))
        (points, words, numbers, painted), first = results[-1], results[0]
        # gltfpack keeps 14 bits of a position, 12 of a UV and 8 of a normal or a colour.
        # An OBJ's vertices come in another order, so other sides dominate at its seams.
        expect(f"{mesh}, surface", distance(first[0], points), 1e-3)
        assert words == first[1], words
        expect(f"{mesh}, factors and texels", abs(numbers - first[2]).max(), 1.01 / 255)
        gaps = abs(painted[:, None] - first[3][None]).max(2).min(1)
        expect(f"{mesh}, vertex colours", gaps.max(), 0.01)


def clips_match_blender():
    bpy.ops.object.armature_add(location=(1, 0, 0), enter_editmode=True)
    rig = bpy.context.object
    lower, upper = rig.data.edit_bones[0], rig.data.edit_bones.new("upper")
    upper.head, upper.tail, upper.parent, upper.roll = lower.tail, (0, 0.3, 2), lower, 0.7
    bpy.ops.object.mode_set(mode="OBJECT")
    bpy.ops.mesh.primitive_uv_sphere_add(segments=8, ring_count=8, location=(1, 0, 1))
    model = bpy.context.object
    model.parent = rig
    model.matrix_parent_inverse = rig.matrix_world.inverted()
    model.modifiers.new("skin", "ARMATURE").object = rig
    groups = [model.vertex_groups.new(name=bone.name) for bone in rig.data.bones]
    for vertex in model.data.vertices:
        share = 0.5 + 0.45 * vertex.co.z
        groups[0].add([vertex.index], 1 - share, "REPLACE")
        groups[1].add([vertex.index], share, "REPLACE")
    scene = bpy.context.scene
    scene.render.fps, scene.frame_start, scene.frame_end = 30, 0, 30
    for frame, amount in (0, 0.2), (12, 1), (30, -0.5):
        for i, bone in enumerate(rig.pose.bones):
            bone.rotation_mode = "XYZ"
            bone.rotation_euler, bone.location = (amount, 0.5 * amount * i, -amount), (0, amount / 4, 0)
            bone.keyframe_insert("rotation_euler", frame=frame)
            bone.keyframe_insert("location", frame=frame)
    bpy.ops.export_scene.fbx(filepath="rig.fbx", bake_anim_simplify_factor=0)
    bpy.ops.export_scene.gltf(filepath="rig.glb")
    run("gltfpack", "-i", "rig.glb", "-o", "packed.glb", "-cc")

    for mesh in "rig.fbx", "rig.glb", "packed.glb":
        index, read = pack(mesh, "--no-split")
        stored = np.c_[positions_of(index, read), np.ones(index["vertices"])]
        joints, weights = np.hsplit(read("influences.bin", "u2").reshape(-1, 8), 2)
        frames = read("clip0.bin", "f4").reshape(scene.frame_end + 1, -1, 3, 4)
        worst = 0
        for frame in range(0, scene.frame_end + 1, 5):
            scene.frame_set(frame)
            posed = np.einsum("vkij,vj,vk->vi", frames[frame][joints], stored, weights / 65535)
            worst = max(worst, distance(shown_points(model), posed))
        expect(f"{mesh}, poses", worst, 5e-3 if mesh == "packed.glb" else 1e-4)
        expect(f"{mesh}, stored size", abs(np.ptp(stored, axis=0).max() - 2), 0.1)


def creases_match_blender():
    bpy.ops.mesh.primitive_cube_add()
    model = bpy.context.object
    smoothing = model.modifiers.new("smooth", "SUBSURF")
    smoothing.levels, smoothing.quality = 5, 6
    creases = [1 if all(model.data.vertices[v].co.z > 0 for v in edge.vertices) else 0.45 * (edge.index % 2)
               for edge in model.data.edges]
    bpy.ops.export_scene.fbx(filepath="plain.fbx", use_subsurf=True)
    for edge, crease in zip(model.data.edges, creases):
        edge.crease = crease
    model.data.update()
    bpy.ops.export_scene.fbx(filepath="creased.fbx", use_subsurf=True)
    shown = shown_points(model)
    gaps = {}
    for mesh in "plain.fbx", "creased.fbx":
        index, read = pack(mesh, "--baked-against", "catmull-clark")
        stored = positions_of(index, read)
        gaps[mesh] = np.linalg.norm(stored[:, None] - shown[None], axis=2).min(1).max() / math.sqrt(12)
    expect("limit points", gaps["creased.fbx"], 1e-4)
    assert gaps["plain.fbx"] > 0.05


os.chdir(FOLDER)
bpy.ops.wm.read_factory_settings(use_empty=True)
globals()[TEST]()

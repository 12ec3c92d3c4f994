"""A user's file that imports DGL before hkdist, against stand-ins for DGL's two versions."""

import subprocess
import sys


def locate_beside_dgl(folder, version, source):
    files = {
        f"dgl-{version}.dist-info/METADATA": f"Name: dgl\nVersion: {version}\n",
        "dgl/__init__.py": "from . import graphbolt" if version == "2.1.0" else "",
        "dgl/graphbolt.py": "raise ImportError('torchdata')",
        "dgl/nn.py": "",
        "mine.py": f"{source}\nNet = dict\n",
    }
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    program = "from hkdist.user_code import locate; locate('mine.Net', 'model')"
    return subprocess.run(
        [sys.executable, "-c", program], cwd=folder, capture_output=True, text=True
    )


def test_a_named_file_may_import_dgl_2_first(tmp_path):
    done = locate_beside_dgl(tmp_path, "2.1.0", "import dgl")
    assert done.returncode == 0, done.stderr


def test_a_layer_that_dgl_1_lacks_is_explained(tmp_path):
    done = locate_beside_dgl(tmp_path, "1.1.3", "from dgl.nn import GatedGCNConv")
    assert "this is DGL 1.1.3" in done.stderr.splitlines()[-1]

import ast
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest

from tests.reference import ROOT

# Each may import only those before it.
ORDER = [
    "_common",
    "_arguments",
    "_moved",
    "tables",
    "responses",
    "experiments",
    "dynamics",
    "engine",
    "inference",
    "reading",
    "datasets",
    "plots",
    "analysis",
    "surveys",
    "widgets",
    "__init__",
    "lessons",
    "classroom",
    "dashboard",
    "commands",
    "cli",
    "__main__",
]
SHARED = {"_common", "_arguments", "tables"}
# These are held to less.
ONLY = {"widgets": set(), "dynamics": {"responses"}}
ONLY["engine"] = ONLY["reading"] = ONLY["datasets"] = {"responses", "experiments"}
PATHS = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "frexplore").rglob("*.py")
}


def imports_in(source):
    """Yield each module's name, and for `from package import module` that of the module."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "Imports are absolute, so that this test can follow them."
            for alias in node.names:
                inner = f"{node.module}.{alias.name}"
                yield inner if inner in PATHS else node.module


GRAPH = {name: set(imports_in(path.read_text("utf-8"))) for name, path in PATHS.items()}


def layer_of(module):
    return [*module.split("."), "__init__"][1]


def test_every_package_has_its_place():
    assert set(map(layer_of, PATHS)) == set(ORDER)
    assert set(imports_in("from frexplore import cli, fit")) == {"frexplore.cli", "frexplore"}


@pytest.mark.parametrize("layer", ORDER)
def test_imports_run_one_way(layer):
    allowed = ONLY.get(layer, set(ORDER[: ORDER.index(layer)])) | SHARED | {layer}
    wrong = [
        (name, module)
        for name, modules in GRAPH.items()
        if layer_of(name) == layer
        for module in modules
        if (module in PATHS and layer_of(module) not in allowed)
        or (module.endswith(("ipywidgets", "anywidget")) and layer not in ("widgets", "lessons"))
    ]
    assert not wrong


def test_no_modules_import_each_other():
    ours = {name: modules & PATHS.keys() for name, modules in GRAPH.items()}
    assert set(TopologicalSorter(ours).static_order()) == set(PATHS)


def test_importing_the_library_loads_no_plotting_or_widgets():
    code = "import sys, frexplore; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert "frexplore.plots" in loaded
    assert not {"matplotlib", "ipywidgets", "anywidget", "IPython", "formulaic"} & set(loaded)

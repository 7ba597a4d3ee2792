"""Imports point one way. The rules go by where a file is, so a new folder falls under them too."""

import ast
from collections import defaultdict
from functools import cache
from graphlib import CycleError, TopologicalSorter
from importlib import import_module
from importlib.util import resolve_name

import pytest

from tbp_core.lazy import offered_names
from tests.days import ROOT

PACKAGES = ["tbp_core", "tbp", "tbp_ui", "pages"]
ORDER = [
    *(f"tbp_core.{name}" for name in ("day", "model", "solve", "policies", "replay")),
    *(f"tbp.{name}" for name in ("data", "analysis", "experiments", "training", "api")),
]
PUBLIC_API = ("tbp/__init__.py", "tbp_core/__init__.py")


@cache
def import_statements(source):
    nodes = ast.walk(ast.parse(source))
    return [node for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]


def imports(root):
    """Yield each file, its folder, and the folder and full name of a module that it imports."""
    for path in (path for package in PACKAGES for path in (root / package).rglob("*.py")):
        parts = path.relative_to(root).with_suffix("").parts
        for node in import_statements(path.read_text("utf-8")):
            modules = []
            if isinstance(node, ast.Import):
                modules = [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                source = resolve_name("." * node.level + (node.module or ""), ".".join(parts[:-1]))
                named = [f"{source}.{alias.name}" for alias in node.names]
                modules = [name if is_module(root, name) else source for name in named]
            for module in modules:
                folders = (".".join(names[:2]) for names in (parts, module.split(".")))
                yield path.relative_to(root).as_posix(), *folders, module


def is_module(root, name):
    path = root.joinpath(*name.split("."))
    return name.islower() and (path.is_dir() or path.with_suffix(".py").is_file())


def breaches(root):
    found, needs = set(), defaultdict(set)
    for file, own, other, module in imports(root):
        package, its_package = own.split(".")[0], other.split(".")[0]
        if its_package in ("streamlit", "plotly") and package in PACKAGES[:2]:
            found.add(f"{file} draws pages")
        if file in PUBLIC_API or its_package not in PACKAGES or other == own:
            continue
        if PACKAGES.index(its_package) > PACKAGES.index(package) or (
            own in ORDER and other in ORDER[ORDER.index(own) :]
        ):
            found.add(f"{file} imports from above")
        elif its_package in PACKAGES[:2] and package != "tbp_core" and module != other:
            found.add(f"{file} reaches into {other}")
        elif other == "tbp_ui.views" and package != "pages":
            found.add(f"{file} imports a page's own panel")
        if package in PACKAGES[:2]:
            needs[own].add(other)
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        found.add(f"{' and '.join(sorted(set(error.args[1])))} import each other")
    return sorted(found)


def test_the_product_keeps_to_its_layers():
    assert breaches(ROOT) == []


@pytest.mark.parametrize(
    ("files", "breach"),
    [
        ({"tbp_core/new/a.py": "import tbp.data"}, "tbp_core/new/a.py imports from above"),
        ({"tbp/new/deep/a.py": "import tbp_ui"}, "tbp/new/deep/a.py imports from above"),
        ({"tbp/data/a.py": "from ..training import x"}, "tbp/data/a.py imports from above"),
        ({"tbp/new/a.py": "def f():\n    import streamlit"}, "tbp/new/a.py draws pages"),
        ({"pages/a.py": "from tbp.new.b import c"}, "pages/a.py reaches into tbp.new"),
        (
            {"tbp_ui/new/a.py": "from tbp.data import b", "tbp/data/b.py": ""},
            "tbp_ui/new/a.py reaches into tbp.data",
        ),
        (
            {"tbp_ui/new/a.py": "import tbp_ui.views.briefing"},
            "tbp_ui/new/a.py imports a page's own panel",
        ),
        (
            {"tbp/new/a.py": "import tbp.data", "tbp/data/a.py": "import tbp.new"},
            "tbp.data and tbp.new import each other",
        ),
    ],
)
def test_a_breach_is_found_wherever_it_is(tmp_path, files, breach):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert breaches(tmp_path) == [breach]


PARTS = sorted(path for package in PACKAGES[:2] for path in ROOT.glob(f"{package}/*/__init__.py"))


@pytest.mark.parametrize("path", PARTS, ids=lambda path: path.parent.name)
def test_a_part_offers_just_what_is_used_and_what_it_has(path):
    part, used = ".".join(path.parent.relative_to(ROOT).parts), set()
    users = [*PACKAGES, "benchmarks"]
    for file in (file for package in users for file in (ROOT / package).rglob("*.py")):
        if f"from {part} import" in (text := file.read_text("utf-8")):
            nodes = [node for node in import_statements(text) if isinstance(node, ast.ImportFrom)]
            used |= {alias.name for node in nodes if node.module == part for alias in node.names}
    for name, module in offered_names(path).items():
        assert name in used
        # A file of the same name would take the name's place once it is imported.
        assert not is_module(ROOT, f"{part}.{name}")
        assert getattr(import_module(part), name) is getattr(import_module(module, part), name)

"""The JavaScript's modules are joined by their imports, and Biome sees each name's source."""

import os
import re
import shutil
import subprocess

import pytest

from tbp_ui.drawing import PLAYER, bundle
from tests.days import ROOT

BIOME = ROOT / "node_modules" / ".bin" / "biome"
MODULES = {path: path.read_text("utf-8") for path in sorted((ROOT / "tbp_ui").rglob("*.js"))}


def bundled(folder, **modules):
    for name, source in modules.items():
        (folder / f"{name}.js").write_text(source + "\n")
    return bundle(folder / "main.js")


def test_each_module_comes_once_and_after_those_that_it_imports(tmp_path):
    script = bundled(
        tmp_path,
        main='import {\n  left,\n  Left,\n} from "./left.js";\n'
        'import { base } from "./base.js";\nexport default left(base);',
        left=f'import {{ base }} from "../{tmp_path.name}/base.js";\n'
        "export async function left() {}\nexport class Left {}",
        base="// export const kept\nexport const base = 1;",
        unused="const unused = 1;",
    )
    assert script.splitlines() == [
        "// export const kept",
        "const base = 1;",
        "async function left() {}",
        "class Left {}",
        "export default left(base);",
    ]


@pytest.mark.parametrize(
    ("main", "other", "message"),
    [
        (
            "const a = 1;",
            "export const b = 1;\nfunction a() {}",
            "both .*other.js and .* declare a",
        ),
        ("export const a = 1;", 'import { a } from "./main.js";\nexport const b = a;', "cycle"),
        ("", "const b = 1;", "imports b, which .*other.js does not export"),
        ("", "export const b = 1;\nexport default b;", "other.js .* `export default b;`"),
        ("", "export const b = 1;\nconst [c, d] = b;", "because of `const"),
        ('import * as all from "./other.js";', "export const b = 1;", "because of `import"),
        ('import { b as c } from "./other.js";', "export const b = 1;", "imports as"),
        ('import { c } from "library";', "export const b = 1;", "because of `import"),
    ],
)
def test_what_one_scope_cannot_hold_is_refused(tmp_path, main, other, message):
    with pytest.raises(ValueError, match=message):
        bundled(tmp_path, main=f'import {{ b }} from "./other.js";\n{main}', other=other)


def test_every_module_can_be_bundled():
    assert all(map(bundle, MODULES))


def test_every_export_is_imported():
    """Biome sees one file at a time, so it takes an export for used."""
    code = "".join(MODULES.values())
    imported = " ".join(re.findall(r"^import \{([^}]*)\}", code, re.M)).replace(",", " ").split()
    assert set(re.findall(r"^export (?!default)(?:async )?\w+ (\w+)", code, re.M)) == set(imported)


def test_the_reports_script_needs_no_modules():
    """A browser would refuse to fetch them for a file on disk."""
    assert not re.search("^(import|export) ", bundle(PLAYER), re.M)


@pytest.mark.slow
@pytest.mark.skipif(not (BIOME.exists() or os.environ.get("CI")), reason="Biome is not installed")
def test_biome_catches_undeclared_and_unused_names(tmp_path):
    shutil.copy(ROOT / "biome.json", tmp_path)
    (tmp_path / "tbp_ui").mkdir()
    (tmp_path / "tbp_ui/one.js").write_text('import { hhmm } from "./x.js";\nconst one = add();\n')
    run = subprocess.run([BIOME, "lint"], cwd=tmp_path, capture_output=True, text=True)
    rules = set(re.findall(r"lint/correctness/(\w+)", run.stdout + run.stderr))
    assert run.returncode == 1
    assert rules == {"noUndeclaredVariables", "noUnusedImports", "noUnusedVariables"}

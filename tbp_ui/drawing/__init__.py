"""This JavaScript draws in the browser, for the pages and for saved reports alike.

A component or a report takes its code as one text, so `bundle` joins ES modules without Node. It
knows `import { a, b } from "./file.js";` and `export` before a declaration, and refuses the rest.
"""

import re
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

PLAYER = Path(__file__).with_name("player.js")
"""It is the script of a saved report."""

_IMPORT = re.compile(r'^import \{([\w\s,]*)\} from "(\.[^"]*)";\n', re.M)
_DECLARATION = re.compile(r"^(export )?((?:async )?(?:function|class|const|let|var) (\w+))", re.M)
_UNKNOWN = re.compile(r"^(?:import\b|export\b|(?:const|let|var) [\[{]).*", re.M)


@cache
def bundle(entry: Path) -> str:
    """Join a module and all that it imports into one script, which keeps its default export.

    The files then share one scope, so a name that two declare is a ValueError, as is a cycle.
    """
    sources: dict[Path, str] = {}
    imports: dict[Path, dict[Path, list[str]]] = {}
    unread = [entry := entry.resolve()]
    while unread:
        sources[path] = source = (path := unread.pop()).read_text("utf-8")
        imports[path] = {
            (path.parent / file).resolve(): names.replace(",", " ").split()
            for names, file in _IMPORT.findall(source)
        }
        unread += [other for other in imports[path] if other not in sources]
    declared_in: dict[str, Path] = {}
    exported: dict[str, Path] = {}
    parts = []
    for path in TopologicalSorter(imports).static_order():
        for other, names in imports[path].items():
            if missing := [name for name in names if exported.get(name) != other]:
                raise ValueError(f"{path} imports {missing[0]}, which {other} does not export")
        for export, _, name in _DECLARATION.findall(sources[path]):
            if declared_in.setdefault(name, path) != path:
                raise ValueError(f"both {declared_in[name]} and {path} declare {name}")
            if export:
                exported[name] = path
        parts.append(_DECLARATION.sub(r"\2", _IMPORT.sub("", sources[path])))
        for line in _UNKNOWN.findall(parts[-1]):
            if not (path == entry and line.startswith("export default ")):
                raise ValueError(f"{path} cannot be bundled because of `{line}`")
    return "".join(parts)

"""What an installed peaknorm offers its users, as plain data.

To record a release, install it, copy the last release's `plugin` folder to DIR, and run

    python surface.py DIR [ITS_GALAXY_WRAPPERS]

Never record a folder again. A surface is {owner: {item: facts}}, such as a command and its flags.
Only what a release made public is imported here, so that its modules are free to move.
"""

import ast
import dataclasses
import dis
import inspect
import json
import os
import pkgutil
import re
import shutil
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree

import click
import pandas as pd

import peaknorm
from peaknorm.tools.cli import cli

WRAPPERS = Path(__file__).resolve().parents[2] / "galaxy_wrappers"
FOR_PLUGINS = ("peaknorm.numerics", "peaknorm.messages", "peaknorm.roles")
# Of these, only the members that the docs name are promised.
DOCUMENTED = {
    "peaknorm.io:Sheet": "__len__ width path row columns numbers choose note warn",
    "methods()[id]": "id name category summary",
    "inspect()": "facts effects to_json",
    "evaluate()": "verdict metrics tables notes warnings write",
    "evaluate().verdict": "level headline reasons",
    "compare()": "ranking findings verdict notes warnings write",
    "auto()": "matrix notes tables",
}
SMALL = {"n_features": 12, "n_standards": 3, "samples_per_batch": 12, "pool_every": 2, "seed": 1}


def commands(command=cli, path="peaknorm", parent=None):
    context = click.Context(command, parent, **command.context_settings)
    items, found = {}, {}
    for place, argument in enumerate(p for p in command.params if isinstance(p, click.Argument)):
        items[f"argument {place + 1}"] = {"nargs": argument.nargs, "required": argument.required}
    for option in command.get_params(context):
        if isinstance(option, click.Option):
            for flag in option.opts:
                items[flag] = _option(option) | {"same_as": max(option.opts, key=len)}
                if items[flag]["same_as"] == flag:
                    del items[flag]["same_as"]
            items |= {flag: {"negates": option.opts[-1]} for flag in option.secondary_opts}
    if isinstance(command, click.Group):
        for name in command.list_commands(context):
            found |= commands(command.get_command(context, name), f"{path} {name}", context)
    return {path: items, **found}


def _option(option):
    """The library fills in most defaults and checks most choices, so those come from the help."""
    text, default = option.help or "", option.to_info_dict()["default"]
    stated = re.search(r"\[default: (.*)\]$", text)
    listed = re.fullmatch(r"\[(.*)\]", option.metavar or "")
    facts = {
        "takes": "nothing" if option.is_flag else option.type.name,
        "default": stated[1] if stated else None if default is False else default,
        "required": option.required or "[required]" in text,
    }
    if choices := listed[1].split("|") if listed else getattr(option.type, "choices", None):
        facts["choices"] = list(choices)
    return facts | ({"multiple": True} if option.multiple else {})


def methods():
    return {
        name: {
            item.name: {"type": item.type, "default": item.default, "required": item.required}
            | ({"choices": list(item.choices)} if item.choices else {})
            for item in method.parameters
        }
        for name, method in peaknorm.methods().items()
        if method.origin.package == "peaknorm"
    }


def galaxy(folder=WRAPPERS):
    macros = {m.get("name"): m for m in ElementTree.parse(folder / "macros.xml").iter("xml")}

    def children(element):
        for child in element:
            yield from children(macros[child.get("macro")]) if child.tag == "expand" else [child]

    def walk(element, path):
        for child in children(element):
            name = child.get("name") or child.get("argument", "").lstrip("-").replace("-", "_")
            if child.tag == "param":
                options = [option for option in children(child) if option.tag == "option"]
                chosen = [o.get("value") for o in options if o.get("selected") == "true"]
                facts = {
                    "type": child.get("type"),
                    "default": child.get("value", child.get("checked")) or chosen or None,
                }
                if child.get("multiple") == "true":
                    facts["multiple"] = True
                if options:
                    facts["choices"] = [option.get("value") for option in options]
                yield path + name, facts
            elif child.tag in ("data", "collection"):
                yield path + name, {"format": child.get("format")}
            elif child.tag in ("section", "conditional", "repeat", "when"):
                yield from walk(child, f"{path}{name or '=' + child.get('value')}|")

    roots = [ElementTree.parse(path).getroot() for path in sorted(folder.glob("*.xml"))]
    return {
        tool.get("id"): dict(walk(tool.find("inputs"), ""))
        | dict(walk(tool.find("outputs"), "output "))
        for tool in roots
        if tool.tag == "tool"
    }


def knime():
    """Each setting's kind, default and choices. tests/knime holds the ports and saved workflows.

    The stand-in gets a process of its own, since this one may hold KNIME's own back end.
    """
    helpers = Path(__file__).resolve().parents[1] / "knime"
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-P", "-c", _KNIME, str(helpers), folder]
        subprocess.run(command, check=True)
        return json.loads(Path(folder, "settings.json").read_text())


_KNIME = """
import json, sys, yaml
from pathlib import Path
from peaknorm.tools.cli import cli

helpers, folder = map(Path, sys.argv[1:])
cli(["knime", "-o", str(folder)], standalone_mode=False)
sys.path[:0] = map(str, [folder / "src", helpers, helpers / "standin"])
from standin_backend import Knime

knime, found = Knime(yaml.safe_load((folder / "knime.yml").read_text())), {}
for node, about in knime.nodes.items():
    defaults = knime.defaults(node)
    found[node] = {
        name: {"kind": field.kind, "default": defaults[name]}
        | ({"choices": field.choices} if field.choices else {})
        for name, field in knime.dialog(node, *[None] * len(about["input"])).items()
    }
(folder / "settings.json").write_text(json.dumps(found))
"""


def public_names():
    """{module: names}. Only for recording, since it reads the source to see what is defined."""
    names = {
        "peaknorm": peaknorm.__all__,
        "peaknorm.io": ["PeakTable", "Reader", "Sheet"],
        "peaknorm.conformance": ["check", "check_names"],
        "peaknorm.tools.cli": ["main"],
    }
    imported = {
        (node.module, alias.name)
        for path in Path(peaknorm.__file__).with_name("plugins").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
    }
    for top in FOR_PLUGINS:
        below = pkgutil.walk_packages(getattr(pkgutil.resolve_name(top), "__path__", []), f"{top}.")
        for name in (top, *(module.name for module in below)):
            module, names[name] = pkgutil.resolve_name(name), []
            for node in ast.parse(inspect.getsource(module)).body:
                if isinstance(node, ast.FunctionDef | ast.ClassDef):
                    names[name].append(node.name)
                elif isinstance(node, ast.Assign | ast.AnnAssign):
                    target = node.targets[0] if isinstance(node, ast.Assign) else node.target
                    for word in (n.id for n in ast.walk(target) if isinstance(n, ast.Name)):
                        alias = isinstance(node.value, ast.Subscript) and not word.isupper()
                        if alias or (name, word) in imported:
                            names[name].append(word)
    return {module: [n for n in own if n[0] != "_"] for module, own in names.items()}


def python(names):
    """Each of {module: names} that exists, with the members of classes as `Class.member`."""
    found = {}
    for module, own in names.items():
        try:
            home = pkgutil.resolve_name(f"{module}:")
        except ImportError:
            continue
        items = found[module] = {}
        for name in (name for name in own if hasattr(home, name)):
            thing, only = getattr(home, name), DOCUMENTED.get(f"{module}:{name}")
            items[name] = {} if only else _called(thing)
            if inspect.isclass(thing):
                for member in _members(thing):
                    if member in only.split() if only else member[0] != "_":
                        items[f"{name}.{member}"] = _member(thing, member)
                if issubclass(thing, Exception):
                    items[name]["caught_as"] = [base.__name__ for base in thing.__mro__[1:-2]]
    return found


def _members(kind):
    """Those of the class and its fields, and the attributes that its methods set."""
    names = set(dir(kind)) - set(dir(Exception))
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind)}
    for base in kind.__mro__:
        for method in filter(inspect.isfunction, vars(base).values()):
            names |= {s.argval for s in dis.get_instructions(method) if s.opname == "STORE_ATTR"}
    return sorted(names)


def _member(owner, name):
    member = getattr(owner, name, None)
    return _called(member) if inspect.isfunction(member) or inspect.ismethod(member) else {}


def _called(thing):
    thing = getattr(thing, "py_func", thing)
    if not (inspect.isroutine(thing) or inspect.isclass(thing)):
        return {}
    try:
        parameters = inspect.signature(thing).parameters.values()
    except ValueError:
        return {}
    return {"arguments": [_argument(item) for item in parameters if item.name != "self"]}


def _argument(item):
    """`/a` is given only by position, `a` either way, `:a` only by name; then `*` and `**`."""
    if item.kind in (item.VAR_POSITIONAL, item.VAR_KEYWORD):
        return "*" if item.kind is item.VAR_POSITIONAL else "**"
    text = {item.POSITIONAL_ONLY: "/", item.KEYWORD_ONLY: ":"}.get(item.kind, "") + item.name
    if item.default is item.empty:
        return text
    return f"{text}={getattr(item.default, '__name__', None) or repr(item.default)}"


def results(study):
    quick = {"design": "class", "jobs": 1, "candidates": ["qc-ratio"]}
    corrected = peaknorm.normalize(study, "qc-ratio")
    evaluation = peaknorm.evaluate(study, corrected, design="class")
    things = {
        "methods()[id]": peaknorm.methods()["pqn"],
        "inspect()": peaknorm.inspect(study, design="class"),
        "evaluate()": evaluation,
        "evaluate().verdict": evaluation.verdict,
        "compare()": peaknorm.compare(study, **quick),
        "auto()": peaknorm.auto(study, **quick),
    }
    found = {
        owner: {
            name: _member(thing, name) for name in DOCUMENTED[owner].split() if hasattr(thing, name)
        }
        for owner, thing in things.items()
    }
    keys = {
        "inspect().facts": things["inspect()"].facts,
        "inspect().effects": things["inspect()"].effects,
        "evaluate().metrics": evaluation.metrics,
        "evaluate().tables": evaluation.tables,
        "compare().ranking": things["compare()"].ranking,
        "compare().findings": things["compare()"].findings,
        "auto().tables": {"ranking"} & set(things["auto()"].tables),
    }
    return found | {owner: {key: {} for key in own} for owner, own in keys.items()}


def breaks(then, now):
    """{"owner: item": what happened} for all that `now` no longer offers as `then` did."""
    found = {}
    for owner, items in then.items():
        if owner not in now:
            found[owner] = "is gone"
            continue
        for item, old in items.items():
            new = now[owner].get(item)
            if new is None:
                found[f"{owner}: {item}"] = "is gone"
            elif not all(_kept(key, old.get(key), new.get(key)) for key in old | new):
                found[f"{owner}: {item}"] = f"was {old}, and is {new}"
        for item, new in now[owner].items():
            if item not in items and new.get("required"):
                found[f"{owner}: {item}"] = "is new, and required"
    return found


def _kept(key, old, new):
    if key == "choices":
        return new is None or (old is not None and set(old) <= set(new))
    if key == "caught_as":
        return set(old or ()) <= set(new or ())
    if key == "required":
        return old or not new
    if key == "arguments" and old is not None and new is not None:
        placed = [[a for a in side if a[0] not in ":*"] for side in (old, new)]
        return (
            placed[1][: len(placed[0])] == placed[0]
            and set(old) <= set(new)
            and all("=" in added or added[0] == "*" for added in set(new) - set(old))
        )
    return old == new


def save(surface, path):
    """One item a line, under the list of all the owners that have it."""
    owners, groups = defaultdict(list), defaultdict(list)
    for owner, items in surface.items():
        if not items:
            groups[(owner,)] = []
        for item, facts in items.items():
            owners[f"  {item}\t{json.dumps(facts)}\n"].append(owner)
    for line, sharing in owners.items():
        groups[tuple(sharing)].append(line)
    path.write_text("".join(f"{', '.join(key)}\n{''.join(own)}" for key, own in groups.items()))


def load(path):
    surface = {}
    for line in path.read_text().splitlines():
        if not line.startswith(" "):
            sharing = [surface.setdefault(owner, {}) for owner in line.split(", ")]
            continue
        item, facts = line.strip().split("\t")
        for items in sharing:
            items[item] = json.loads(facts)
    return surface


def studies(release):
    """The whole stored study, the two batches that models are fitted on, and the later one."""
    whole = peaknorm.read(release / "study")
    later = whole.samples["batch"] == "B3"
    return whole, *(
        peaknorm.Study(whole.matrix.loc[:, at], whole.samples[at], whole.features)
        for at in (~later, later)
    )


def with_plugin(release, site, *words):
    """Run Python in a process that has the release's plugin, laid out in `site` as pip would."""
    shutil.copytree(release / "plugin", site, dirs_exist_ok=True)
    (about := site / "acme_peaks-1.0.dist-info").mkdir()
    (about / "METADATA").write_text("Metadata-Version: 2.1\nName: acme-peaks\nVersion: 1.0\n")
    (about / "entry_points.txt").write_text("[peaknorm]\nacme_peaks = acme_peaks\n")
    path = os.pathsep.join(filter(None, [str(site), os.environ.get("PYTHONPATH")]))
    command = [sys.executable, str(site / "use.py"), str(release), *map(str, words)]
    subprocess.run(command, env=os.environ | {"PYTHONPATH": path}, check=True)


def record(release, wrappers=WRAPPERS):
    if release.name != peaknorm.__version__:
        sys.exit(f"This is peaknorm {peaknorm.__version__}, not {release.name}.")
    made = peaknorm.simulate(**SMALL)
    peaknorm.Study(made.matrix, made.samples, made.features).write(release / "study")
    (release / "study" / "provenance.json").unlink()
    whole, first, later = studies(release)
    (release / "models").mkdir(exist_ok=True)
    frozen = {name: method for name, method in peaknorm.methods().items() if method.freezable}
    for name, method in frozen.items():
        path = release / "models" / f"{name}.json"
        fewer = {"components": 2} if "components" in method.example else {}
        peaknorm.normalize(first, name, **(dict(method.example) | fewer)).model.save(path)
        table = peaknorm.apply(path, later).matrix
        table.to_csv(path.with_suffix(".tsv"), sep="\t", float_format="%.10g")
    surfaces = {
        "commands": commands(),
        "methods": methods(),
        "python": python(public_names()),
        "results": results(whole),
        "galaxy": galaxy(wrappers),
        "knime": knime(),
    }
    for name, surface in surfaces.items():
        save(surface, release / f"{name}.txt")
    with tempfile.TemporaryDirectory() as site:
        with_plugin(release, Path(site), release / "plugin-results", "record")


def table(path):
    return pd.read_csv(path, sep="\t", index_col=0)


if __name__ == "__main__":
    record(*(Path(word).resolve() for word in sys.argv[1:]))

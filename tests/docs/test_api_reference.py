"""Each public function and class is documented in full, and has a place in the reference."""

import ast
import builtins
import doctest
import inspect
import pkgutil
import re
from dataclasses import fields, is_dataclass
from typing import is_typeddict

import pytest

import adversaries.learned
import arena
import properties
from arena import toolkit
from arena.model import registry
from properties.machine import adversary_machine

from support import ROOT

PACKAGES = (arena, toolkit, adversaries, adversaries.learned, properties)
PUBLIC = {name: getattr(package, name) for package in PACKAGES for name in package.__all__}
PUBLIC["adversary_machine"] = adversary_machine
for problem in registry.entries("problems").values():
    for part in ("Algorithm", "View", "Setting", "Request"):
        PUBLIC[f"{problem.name}.{part}"] = pkgutil.resolve_name(f"{problem.module}:{part}")
PUBLIC |= {name: entry.load() for name, entry in registry.entries("algorithms").items()}
del PUBLIC["Number"]  # It is a class of gmpy2.

# Fields that only the arena's own code uses.
INTERNAL = {"Result": {"factory", "seed", "game", "samples", "adaptive"}, "Solution": {"factory"}}


def described(docstring, section):
    found = re.search(rf"(?m)^{section}:\n((?:    .*\n?)+)", docstring)
    return set(re.findall(r"(?m)^    \**(\w+):", found[1])) if found else set()


@pytest.mark.parametrize("name", PUBLIC)
def test_docstring(name):
    public = PUBLIC[name]
    docstring = inspect.cleandoc(public.__doc__)
    assert re.search(r"Examples:\n(.*\n)*? +>>> ", docstring)
    if inspect.isfunction(public):
        signature = inspect.signature(public)
        assert described(docstring, "Args") == set(signature.parameters)
        assert ("Returns:" in docstring) == (signature.return_annotation is not None)
    elif is_typeddict(public):
        own = re.findall(r"(?m)^    (\w+): ", inspect.getsource(public))
        assert described(docstring, "Attributes") >= set(own)
    elif name in arena.__all__ and is_dataclass(public):
        own = {field.name for field in fields(public)} - INTERNAL.get(name, set())
        assert described(docstring, "Attributes") >= own


def test_the_reference_lists_every_public_name():
    pages = "".join(page.read_text() for page in ROOT.glob("docs/api/*.md"))
    listed = [pkgutil.resolve_name(path) for path in re.findall(r"(?m)^::: (\S+)", pages)]
    assert [name for name, public in PUBLIC.items() if public not in listed] == []


def test_the_stub_offers_the_names_of_the_package():
    tree = ast.parse((ROOT / "arena/__init__.pyi").read_text())
    assert ast.literal_eval(tree.body[-1].value) == arena.__all__
    imports = [node for node in tree.body if isinstance(node, ast.ImportFrom)]
    offered = {alias.name: node.module for node in imports for alias in node.names}
    for name in arena.__all__:
        assert pkgutil.resolve_name(f"{offered[name]}:{name}") is getattr(arena, name)


def undefined_names(source):
    """The names that a piece of code reads, and that neither it nor Python defines."""
    read, defined = set(), set(dir(builtins))
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Name):
            (read if isinstance(node.ctx, ast.Load) else defined).add(node.id)
        elif isinstance(node, ast.alias):
            defined.add((node.asname or node.name).partition(".")[0])
        elif isinstance(node, ast.ClassDef | ast.FunctionDef | ast.ExceptHandler):
            defined.add(node.name)
        elif isinstance(node, ast.arg):
            defined.add(node.arg)
    return read - defined


def test_each_example_in_the_reference_imports_what_it_uses():
    # A doctest also sees the names of its module, which a reader who pastes it does not have.
    assert undefined_names("import arena; arena.run(load(path))") == {"load", "path"}
    pages = "".join(page.read_text() for page in ROOT.glob("docs/api/*.md"))
    for path in set(re.findall(r"(?m)^::: (\S+)", pages)) - {"arena.Number"}:
        for test in doctest.DocTestFinder().find(pkgutil.resolve_name(path), path):
            source = "".join(example.source for example in test.examples)
            assert undefined_names(source) == set(), test.name


def test_each_algorithm_shows_its_import():
    page = (ROOT / "docs/api/algorithms.md").read_text()
    for entry in registry.entries("algorithms").values():
        assert f"`from {entry.module} import {entry.attr}`" in page

"""Prints a public interface, one promise to a line, so that a break shows as a line that is gone.

    listing.py rust CRATE.json     from rustdoc's JSON
    listing.py command PROGRAM     from the program's --help

Types are named without their modules, so moving one is no break. A type that is not
#[non_exhaustive] has all its members in its own line, so adding one is.
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = Any
# The compiler implements these by itself, and no program on stable Rust can name them.
UNSTABLE_TRAITS = {"Freeze", "StructuralPartialEq", "UnsafeUnpin", "TrivialClone"}


def only(value: Json) -> tuple[str, Json]:
    """The name and the contents of a tagged value."""
    return (value, None) if isinstance(value, str) else next(iter(value.items()))


def angled(parts: list[str]) -> str:
    return f"<{', '.join(parts)}>" if parts else ""


def show_path(path: Json) -> str:
    name: str = path["path"].split("::")[-1]
    kind, args = only(path["args"] or "")
    if kind == "parenthesized":
        return f"{name}({', '.join(map(show, args['inputs']))}) -> {show(args['output'])}"
    if kind != "angle_bracketed":
        return name
    given = [show(value) if sort == "type" else json.dumps(value) for sort, value in map(only, args["args"])]
    for constraint in args["constraints"]:
        sort, value = only(constraint["binding"])
        bound = show(value["type"]) if sort == "equality" else show_bounds(value)
        given.append(f"{constraint['name']} = {bound}")
    return name + angled(given)


def show_bounds(bounds: list[Json]) -> str:
    def one(sort: str, value: Json) -> str:
        if sort != "trait_bound":
            return json.dumps(value)
        return ("?" if value["modifier"] == "maybe" else "") + show_path(value["trait"])

    return " + ".join(sorted(one(*only(bound)) for bound in bounds))


def show(type_: Json) -> str:
    kind, value = only(type_ or {"tuple": []})
    if kind in ("primitive", "generic"):
        return str(value)
    if kind == "resolved_path":
        return show_path(value)
    if kind == "borrowed_ref":
        return f"&{value['lifetime'] or ''}{' mut ' if value['is_mutable'] else ' '}{show(value['type'])}"
    if kind == "tuple":
        return f"({', '.join(map(show, value))})"
    if kind == "slice":
        return f"[{show(value)}]"
    if kind == "array":
        return f"[{show(value['type'])}; {value['len']}]"
    if kind == "impl_trait":
        return f"impl {show_bounds(value)}"
    if kind == "dyn_trait":
        return "dyn " + " + ".join(show_path(bound["trait"]) for bound in value["traits"])
    if kind == "qualified_path":
        return f"{show(value['self_type'])}::{value['name']}"
    raise ValueError(f"listing.py does not know the type {kind} yet")


def show_generics(generics: Json) -> str:
    parts = []
    for parameter in generics["params"]:
        sort, value = only(parameter["kind"])
        if sort != "type":
            parts.append(parameter["name"])
        elif not value["is_synthetic"]:
            parts.append(f"{parameter['name']}: {show_bounds(value['bounds'])}".removesuffix(": "))
    for sort, value in map(only, generics["where_predicates"]):
        is_bound = sort == "bound_predicate"
        parts.append(f"where {show(value['type'])}: {show_bounds(value['bounds'])}" if is_bound else sort)
    return angled(parts)


class Crate:
    def __init__(self, document: Json) -> None:
        self.index: dict[str, Json] = document["index"]
        self.root: Json = self.index[str(document["root"])]

    def items(self, ids: list[int | None]) -> list[Json]:
        return [self.index[str(id_)] for id_ in ids if str(id_) in self.index]

    def lines(self, item: Json, path: str) -> Iterator[str]:
        kind, inner = only(item["inner"])
        if kind == "module":
            yield f"mod {path}"
            for child in self.items(inner["items"]):
                yield from self.child(child, path)
        elif kind == "function":
            inputs = ", ".join(show(type_) for _, type_ in inner["sig"]["inputs"])
            unsafe = "unsafe " if inner["header"]["is_unsafe"] else ""
            yield f"{unsafe}fn {path}{show_generics(inner['generics'])}({inputs}) -> {show(inner['sig']['output'])}"
            if inner["header"]["is_const"]:
                yield f"const fn {path}"
        elif kind in ("constant", "static", "assoc_const", "assoc_type", "type_alias"):
            yield f"{kind} {path}: {show(inner['type'])}"
        elif kind == "struct_field":
            yield f"field {path}: {show(inner)}"
        elif kind in ("struct", "enum", "variant", "trait"):
            yield from self.composite(item, path)
        else:
            raise ValueError(f"listing.py does not know the item {kind} yet")

    def child(self, item: Json, parent: str) -> Iterator[str]:
        kind, inner = only(item["inner"])
        if kind != "use":
            yield from self.lines(item, f"{parent}::{item['name']}")
        elif str(inner["id"]) in self.index:
            yield from self.lines(self.index[str(inner["id"])], f"{parent}::{inner['name']}")
        else:
            yield f"use {parent}::{inner['name']}"

    def composite(self, item: Json, path: str) -> Iterator[str]:
        kind, inner = only(item["inner"])
        shape, fields = only(inner["kind"]) if "kind" in inner else ("", None)
        ids = inner.get("variants") or inner.get("items") or (fields["fields"] if isinstance(fields, dict) else fields)
        members = self.items(ids or [])
        has_private = None in (ids or []) or isinstance(fields, dict) and fields["has_stripped_fields"]
        head = f"{kind} {path}{show_generics(inner['generics']) if 'generics' in inner else ''}"
        yield head
        if not has_private and "non_exhaustive" not in json.dumps(item["attrs"]):
            yield f"{head} is exactly {shape} {{{', '.join(member['name'] for member in members)}}}"
        if kind == "variant" and inner["discriminant"]:
            yield f"{head} = {inner['discriminant']['value']}"
        for member in members:
            yield from self.child(member, path)
        for block in self.items(inner.get("impls", [])):
            yield from self.implementation(block["inner"]["impl"], path)

    def implementation(self, block: Json, path: str) -> Iterator[str]:
        if block["blanket_impl"] or block["is_negative"]:
            return
        if block["trait"]:
            trait = show_path(block["trait"])
            if trait in UNSTABLE_TRAITS:
                return
            yield f"impl{show_generics(block['generics'])} {trait} for {show(block['for'])} in {path}"
            members = [item for item in self.items(block["items"]) if "assoc_type" in item["inner"]]
            path = f"{path} as {trait}"
        else:
            members = self.items(block["items"])
            path += show_generics(block["generics"])
        for member in members:
            yield from self.child(member, path)


def command_lines(program: str, words: list[str]) -> Iterator[str]:
    text = subprocess.run([program, *words, "-h"], capture_output=True, text=True, check=True).stdout
    name = " ".join(["regrow", *words])
    yield f"command {name}"
    for short, long, value in re.findall(r"^ +(?:(-\w), )?(--[\w-]+)( <)?", text, re.MULTILINE):
        yield from (f"flag {name} {flag}{' VALUE' if value else ''}" for flag in (short, long) if flag)
    commands = text.partition("\nCommands:\n")[2].partition("\n\n")[0]
    for command in re.findall(r"^  (\w+)", commands, re.MULTILINE):
        if command != "help":
            yield from command_lines(program, [*words, command])


def main() -> None:
    sort, source = sys.argv[1:]
    if sort == "rust":
        crate = Crate(json.loads(Path(source).read_text()))
        lines = crate.lines(crate.root, crate.root["name"])
    else:
        lines = command_lines(source, [])
    print("\n".join(sorted(set(lines))))


if __name__ == "__main__":
    main()

"""Finds the facts that users rely on, one a line. `released.py BUILD_DIR` adds the new ones to released.txt."""
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

INCLUDE = Path(__file__).resolve().parents[2] / "lib" / "include"
RELEASED = Path(__file__).with_name("released.txt")
COMPILER = os.environ.get("CC", "cc")


def output(*words: object, stdin: str = "") -> str:
    return subprocess.run([str(word) for word in words], input=stdin, stdout=subprocess.PIPE, text=True,
                          check=True).stdout


def command_facts(program: Path) -> set[str]:
    facts = set()
    for command in re.findall(r"^  ([a-z]+)  ", output(program, "--help"), re.MULTILINE):
        facts.add(f"command {command}")
        listing = output(program, command, "--help")
        for alias, name, value in re.findall(r"^  (?:(-\w), )?(--\S+)(?: (\S+))?", listing, re.MULTILINE):
            facts |= {f"option {command} {spelling}" for spelling in (alias, name) if spelling}
            if re.fullmatch(r"[a-z0-9]+(\|[a-z0-9]+)+", value):
                facts |= {f"choice {command} {name} {choice}" for choice in value.split("|")}
    return facts


def header_text(include: Path) -> str:
    text = "".join(path.read_text() for path in sorted(include.glob("patchray/*.h")))
    return re.sub(r"/\*.*?\*/", "", text, flags=re.DOTALL)


def function_facts(text: str) -> set[str]:
    """Parameters' names are dropped, since they may change."""
    facts = set()
    for result, name, parameters in re.findall(r"^PR_API ([^(]*?)(\w+)\((.*?)\);", text, re.MULTILINE | re.DOTALL):
        types = re.sub(r"(?<=[\w*] |.\*)\w+(?=[,)\[])", "", " ".join(parameters.split()) + ")")
        facts.add(f"function {name}({re.sub(r' (?=[,)[])', '', types)} -> {result.strip()}")
    return facts


def members(body: str) -> list[tuple[str, str]]:
    """The type and the name of each."""
    found = []
    for declaration in body.split(";")[:-1]:
        kind, names = re.findall(r"((?:const )?\w+) (.*)", " ".join(declaration.split()))[0]
        for name in [names] if "(" in names else names.split(", "):
            found.append((kind + "*" * name.count("*"), re.findall(r"\b(?!const\b)\w+", name)[0]))
    return found


def padding_prints(struct: str, names: list[str]) -> list[str]:
    """An old program leaves any bytes in a struct's padding, so no later member may be put there."""
    limits = [f"offsetof({struct}, {name})" for name in names[1:]] + [f"sizeof({struct})"]
    return [f'"%s", offsetof({struct}, {name}) + sizeof((({struct} *)0)->{name}) < {limit} '
            f'? "padding follows {struct}.{name}\\n" : ""' for name, limit in zip(names, limits)]


def layout_facts(text: str, include: Path) -> set[str]:
    """The compiler gives the numbers. A struct that starts with its size may grow, so that size is no fact."""
    prints = []
    for body, struct in re.findall(r"typedef struct \{(.*?)\} (\w+);", text, re.DOTALL):
        if members(body)[0][1] != "size":
            prints.append(f'"struct {struct} has %zu bytes\\n", sizeof({struct})')
        prints += [f'"member {struct}.{name} is {kind}, %zu bytes at %zu\\n", sizeof((({struct} *)0)->{name}), '
                   f"offsetof({struct}, {name})" for kind, name in members(body)]
        if members(body)[0][1] == "size":
            prints += padding_prints(struct, [name for _, name in members(body)])
    constants = re.findall(r"\bPR_\w+", " ".join(re.findall(r"enum \{(.*?)\}", text, re.DOTALL)))
    constants += re.findall(r"#define (?!PR_API|PR_VERSION_)(PR_\w+)", text)
    prints += [f'"constant {name} = %lld\\n", (long long){name}' for name in constants]
    source = "#include <patchray/patchray.h>\n#include <stdio.h>\nint main(void) {%s}" % "".join(
        f"printf({arguments});\n" for arguments in prints)
    with tempfile.TemporaryDirectory() as folder:
        output(COMPILER, "-I", include, "-x", "c", "-", "-o", f"{folder}/facts", stdin=source)
        return set(output(f"{folder}/facts").splitlines())


def header_facts(include: Path = INCLUDE) -> set[str]:
    text = header_text(include)
    names = {f"header {path.name}" for path in include.glob("patchray/*.h")}
    names |= {f"type {name}" for name in re.findall(r"(?:\}|typedef struct \w+) (pr_\w+);", text)}
    return names | function_facts(text) | layout_facts(text, include)


if __name__ == "__main__":
    known = set(RELEASED.read_text().splitlines()) | header_facts() | command_facts(Path(sys.argv[1]) / "patchray")
    RELEASED.write_text("".join(fact + "\n" for fact in sorted(known)))

"""Measure the workbench against its targets, and print the figures as Markdown."""

import argparse
import os
import platform
import re
import sys
from importlib import metadata
from pathlib import Path

from .rows import markdown
from .topics import CHECKOUT, find_topics, measure

PAGE = CHECKOUT / "docs" / "benchmarks.md"


def main() -> int:
    topics = find_topics()
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("topic", nargs="*", help=f"any of: {', '.join(topics)} (default: all)")
    parser.add_argument("--write", action="store_true", help="also rewrite docs/benchmarks.md")
    parser.add_argument("--freecad", choices=("1.0", "1.1"), default="1.1", help="default: 1.1")
    arguments = parser.parse_args()
    for name in set(arguments.topic) - set(topics):
        parser.error(f"{name} is none of {', '.join(topics)}")

    def publish(name: str, heading: str, body: str) -> None:
        print(f"## {heading}\n\n{body}\n", flush=True)
        if arguments.write:
            page = with_block(PAGE.read_text(encoding="utf-8"), name, heading, body)
            PAGE.write_text(page, encoding="utf-8", newline="\n")

    publish("hardware", "Hardware", hardware())
    failed = False
    for topic in (topics[name] for name in arguments.topic or topics):
        rows = measure(topic, arguments.freecad)
        if rows is None:
            print(f"The topic {topic.name} did not finish.", file=sys.stderr)
            failed = True
            continue
        where = f" in FreeCAD {arguments.freecad}" if topic.needs_freecad else ""
        command = f"`python -m benchmarks {topic.name}`{where}"
        publish(topic.name, topic.heading, f"{command}:\n\n{markdown(rows)}")
    return int(failed)


def with_block(page: str, name: str, heading: str, body: str) -> str:
    """The page with one measured block replaced or appended. The prose around it stays."""
    start, end = f"<!-- measured: {name} -->", "<!-- end -->"
    block = f"{start}\n{body}\n{end}"
    page, found = re.subn(f"{re.escape(start)}.*?{end}", lambda _: block, page, flags=re.DOTALL)
    return page if found else f"{page.rstrip()}\n\n## {heading}\n\n{block}\n"


def hardware() -> str:
    processor = platform.processor() or platform.machine()
    if (details := Path("/proc/cpuinfo")).exists():
        named = re.search(r"model name\s*: (.*)", details.read_text())
        processor = named[1] if named else processor
    versions = [f"Python {platform.python_version()}"]
    for package in ("numpy", "scipy", "pylinkage", "numba"):
        try:
            versions.append(f"{package} {metadata.version(package)}")
        except metadata.PackageNotFoundError:
            versions.append(f"no {package}")
    system = f"{platform.system()} {platform.machine()}"
    return f"{processor}, one of {os.cpu_count()} cores, {system}. {', '.join(versions)}."


if __name__ == "__main__":
    sys.exit(main())

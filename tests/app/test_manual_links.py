"""Whatever the manual points to exists, and the index leads to every page."""

import re

import pytest

from tests.manual import COMMANDS, DOCS, PAGES, ROOT, commands_in, flags_of, page, prose

SOURCES = ("analysis", "app", "benchmarks", "examples", "optim", "scenarios", "tests", "twin")


def links(text):
    return re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(text))


def anchors(text):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", prose(text), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def is_broken(file, link):
    name, _, anchor = link.partition("#")
    target = file.parent / name if name else file
    return not target.exists() or (anchor and anchor not in anchors(target.read_text("utf-8")))


def found_in_pages(find):
    return [(file.name, it) for file in PAGES for it in find(file, file.read_text("utf-8"))]


@pytest.mark.parametrize("link", ["nowhere.md", "model.md#nowhere", "#nowhere"])
def test_a_broken_link_is_noticed(link):
    assert is_broken(DOCS / "README.md", link)


def test_links_lead_to_pages_and_headings():
    def broken(file, text):
        return [link for link in links(text) if is_broken(file, link)]

    assert found_in_pages(broken) == []


def test_the_index_lists_every_page():
    listed = {link.partition("#")[0] for link in links(page("README"))}
    assert {file.name for file in DOCS.glob("*.md")} - listed == {"README.md"}


def test_the_source_files_that_pages_name_exist():
    def missing(_, text):
        paths = re.findall(rf"(?<![\w/.-])(?:{'|'.join(SOURCES)})/[\w/]*(?:\.py)?(?=[`\s])", text)
        modules = re.findall(r"python -m (benchmarks[\w.]*)", text)
        paths += [module.replace(".", "/") for module in modules]
        return [it for it in paths if not ((ROOT / it).exists() or (ROOT / f"{it}.py").exists())]

    assert found_in_pages(missing) == []


def test_the_pages_that_source_files_name_exist():
    texts = (file.read_text("utf-8") for it in SOURCES for file in (ROOT / it).rglob("*.py"))
    named = {name for text in texts for name in re.findall(r"docs/([\w-]+\.md)", text)}
    assert named - {file.name for file in PAGES} == set()


def test_every_example_names_a_command_and_its_options():
    def unknown(_, text):
        for command, *arguments in commands_in(text):
            flags = {it for it in arguments if it.startswith("--")} - {"--help"}
            if not command.startswith("--"):
                yield from flags - flags_of(command) if command in COMMANDS else [command]

    assert found_in_pages(unknown) == []

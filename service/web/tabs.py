"""The calculator's tabs: one for each kind, and one for the nodes of a mesh."""

from typing import Any, NamedTuple

from flask import url_for

from service.calculations.kind import Kind
from service.calculations.kinds import QUESTIONS

TABLE, MULTIAXIAL, NODES = "load-cases", "multiaxial", "nodes"
_OWN_PAGES = {TABLE: "web.load_cases_page", NODES: "web.nodes_page"}
"""These take larger files."""


class Tab(NamedTuple):
    name: str
    title: str
    summary: str


def _of_kind(kind: Kind) -> list[Tab]:
    nodes = Tab(NODES, "FE nodes", "A safety factor for every node, from the stress tables of a finite-element solver.")
    return [Tab(kind.name, kind.title, kind.summary), *([nodes] if kind.name == MULTIAXIAL else [])]


BY_QUESTION = {question: [tab for kind in kinds for tab in _of_kind(kind)] for question, kinds in QUESTIONS.items()}
TABS = {tab.name: tab for tabs in BY_QUESTION.values() for tab in tabs}


def address(tab: str, **query: Any) -> str:
    return url_for(_OWN_PAGES[tab], **query) if tab in _OWN_PAGES else url_for("web.calculator", kind=tab, **query)

"""Lists, search, audit filters and saving at 100,000 analyses and a million entries, over a tenth of that."""

from collections.abc import Callable
from functools import partial
from typing import Any

from benchmarks import filling
from benchmarks.harness import best_of, installed, report
from tests.support import Site

LISTS = [
    *(f"/analyses?{query}" for query in (
        "", "q=shaft", "q=pn0004321", "q=shaft 4320", "q=nothing", "project=Project 7", "part_number=PN-0004321",
        "author=engineer-3", "status=approved", "status=draft", "material=C45", "outdated=true", "archived=true",
        "project=Project 7&status=draft",
    )),
    "/analyses/4321",
    *(f"/audit?{query}" for query in (
        "", "actor=tool-3", "action=analysis.approve", "subject=analysis/4321", "actor=qa&action=analysis.approve",
        "subject=analysis/4321&action=analysis.create", "since=2000-01-01", "until=2000-01-01",
        "actor=qa&since=2000-01-01", "actor=tool-3&since=2000-01-01",
    )),
]  # fmt: skip


def filled(url: str, analyses: int) -> Site:
    site = Site(url)
    site.approved(request={"material": "AISI 1040", "stresses": {"axial": {"max": 9, "min": 0}}})
    site.engineer.patch("/materials/AISI 1040", {"yield_strength": 340, "reason": "To outdate it"}, etag=1)
    filling.add_analyses(site.database, analyses)
    filling.add_entries(site.database, 10 * analyses)
    filling.settle(site.database)
    return site


def listing(site: Site, path: str) -> None:
    assert site.qa.request("GET", path).status_code == 200


def compare(small: Site, large: Site) -> None:
    works: dict[str, Callable[[Site], Any]] = {path: partial(listing, path=path) for path in LISTS}
    for name, work in (works | {"Saving": lambda site: site.engineer.save()}).items():
        times = best_of(25, small=partial(work, small), large=partial(work, large))
        report(name, times["large"] / times["small"], f"{times['large'] * 1000:.1f} ms", most=2)


def main() -> None:
    with installed() as small_url, installed() as large_url:
        compare(filled(small_url, 10_000), filled(large_url, 100_000))


if __name__ == "__main__":
    main()

"""Lists, search, audit filters and saving at 100,000 analyses and a million entries, over a tenth of that."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

from benchmarks import filling
from benchmarks.harness import best_of, installed, report
from tests.support import Site
from tests.web.browser import Browser

LISTS = [
    *(f"/analyses?{query}" for query in (
        "", "q=shaft", "q=pn0004321", "q=shaft 4320", "q=nothing", "project=Project 7", "part_number=PN-0004321",
        "author=engineer-3", "status=approved", "status=draft", "material=C45", "outdated=true", "archived=true",
        "project=Project 7&status=draft", "status=approved&versions=all", "status=submitted&versions=all",
        "status=rejected", "material=C45&versions=current",
    )),
    "/analyses/4321", "/analyses/at-risk", "/parts/PN-0004320", "/parts/pn 0004320",
    *(f"/audit?{query}" for query in (
        "", "actor=tool-3", "action=analysis.approve", "subject=analysis/4321", "actor=qa&action=analysis.approve",
        "subject=analysis/4321&action=analysis.create", "since=2000-01-01", "until=2000-01-01",
        "actor=qa&since=2000-01-01", "actor=tool-3&since=2000-01-01", "part_number=PN-0004320", "project=Project 7",
        "project=project 7", "material=C45", "material=AISI 1040", "material=C45&action=analysis.approve",
        "material=C45&project=Project 7",
    )),
]  # fmt: skip
PAGES = ["/reviews", "/audit?q=PN-0004320", "/audit?q=C45", "/audit?q=spindle", "/materials/C45"]


def filled(url: str, analyses: int) -> Site:
    site = Site(url)
    site.approved(request={"material": "AISI 1040", "stresses": {"axial": {"max": 9, "min": 0}}})
    site.engineer.patch("/materials/AISI 1040", {"yield_strength": 340, "reason": "To outdate it"}, etag=1)
    filling.add_analyses(site.database, analyses)
    filling.add_reviews(site.database, analyses)
    site.engineer.patch("/materials/C45", {"bending": {"endurance_limit": 90}, "reason": "To fail a third"}, etag=1)
    filling.add_entries(site.database, 10 * analyses)
    filling.settle(site.database)
    return site


def listing(site: Site, path: str) -> None:
    assert site.qa.request("GET", path).status_code == 200


def survey(site: Site) -> float:
    """The seconds for each approved version, when a worker first looks for those that no longer pass."""
    start = time.perf_counter()
    while (counts := site.qa.get("/analyses/at-risk")["counts"])["pending"]:
        pass
    return (time.perf_counter() - start) / sum(counts.values())


def compare(small: Site, large: Site) -> None:
    first = survey(small), survey(large)
    report("The first survey, for each version", first[1] / first[0], f"{first[1] * 1000:.1f} ms", most=2)
    browsers = {site: Browser(site, "qa") for site in (small, large)}
    works: dict[str, Callable[[Site], Any]] = {path: partial(listing, path=path) for path in LISTS}
    works |= {f"The page {path}": partial(lambda path, site: browsers[site].open(path), path) for path in PAGES}
    for name, work in (works | {"Saving": lambda site: site.engineer.save()}).items():
        times = best_of(25, small=partial(work, small), large=partial(work, large))
        report(name, times["large"] / times["small"], f"{times['large'] * 1000:.1f} ms", most=2)


def main() -> None:
    with installed() as small_url, installed() as large_url:
        compare(filled(small_url, 10_000), filled(large_url, 100_000))


if __name__ == "__main__":
    main()

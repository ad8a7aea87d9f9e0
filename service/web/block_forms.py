"""The blocks of a turning shaft in the form: each has steady loads, and no more."""

import re
from collections.abc import Mapping

LEVELS = "levels"
"""Its value of ``cycles_from``."""

_LOAD = re.compile(r"(blocks\.\d+\.loads\.\w+)\.(\w+)")


def completed(texts: Mapping[str, str], source: str | None) -> dict[str, str]:
    """A load that stands alone has no amplitude."""
    cycles = [load[1] for path in texts if (load := _LOAD.fullmatch(path))]
    zeros = {f"{one}.amplitude": "0" for one in cycles if cycles.count(one) == 1 and f"{one}.mean" in texts}
    return {**zeros, **texts} | ({"rotating": "true"} if source == LEVELS else {})


def where_it_fits(texts: Mapping[str, str]) -> dict[str, str]:
    """The other way, if the blocks are just those of a turning shaft."""
    zeros = [
        path
        for path, text in texts.items()
        if _LOAD.fullmatch(path) and path.endswith(".amplitude") and text.partition(" ")[0] == "0"
    ]
    rest = {path: text for path, text in texts.items() if path not in zeros}
    of_blocks = [
        path for path in rest if path.startswith("blocks.") and not path.endswith((".cycles", ".hours", ".speed"))
    ]
    steady = {path.removesuffix("amplitude") + "mean" for path in zeros}
    if texts.get("rotating") == "true" and steady and steady == set(of_blocks):
        return rest | {"cycles_from": LEVELS}
    return dict(texts)

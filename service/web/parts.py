"""Pages for a part's dossier."""

from flask import render_template
from flask.typing import ResponseReturnValue

from service.context import Context
from service.errors import NotFound
from service.oversight import bundle, parts
from service.serving.requests import download
from service.web.pages import filled_query, go, page


@page("/parts")
def find_part(context: Context) -> ResponseReturnValue:
    typed = filled_query().get("part_number")
    if not typed:
        return render_template("parts/find.html")
    try:
        return go("part", part_number=parts.dossier(context, typed, {"limit": 1})["part_number"])
    except NotFound as problem:
        return render_template("parts/find.html", typed=typed, problem=problem)


@page("/parts/<text:part_number>")
def part(context: Context, part_number: str) -> ResponseReturnValue:
    return render_template("parts/one.html", found=parts.dossier(context, part_number, filled_query()))


@page("/parts/<text:part_number>/dossier.zip")
def dossier(context: Context, part_number: str) -> ResponseReturnValue:
    name, content = bundle.download(context, part_number)
    return download(content, bundle.MEDIA_TYPE, name)

"""The pages: thin views over the same use cases as the API, rendered on the server."""

from flask import Flask

from service.web import accounts, adoption, analyses, audit, calculator, filters, material_import, materials, parts
from service.web.pages import blueprint, error_page

__all__ = [
    "accounts",
    "adoption",
    "analyses",
    "audit",
    "calculator",
    "error_page",
    "material_import",
    "materials",
    "parts",
    "register",
]


def register(app: Flask) -> None:
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    filters.register(app.jinja_env)
    app.register_blueprint(blueprint)

"""The few queries that every request makes. SQLAlchemy's own way takes several times as long as the database does."""

from collections import namedtuple
from typing import Any

import sqlalchemy as sa
from sqlalchemy.exc import DBAPIError

from service.storage.database import Select


class QuickQuery:
    """For one row, with at most one parameter. Values are as the driver gives them: SQLite's truths are 0 and 1."""

    def __init__(self, select: Select) -> None:
        self._select = select
        self._row = namedtuple("Row", select.selected_columns.keys())  # type: ignore[misc]
        self._compiled: dict[str, sa.Compiled] = {}

    def first(self, connection: sa.Connection, **parameter: Any) -> Any:
        dialect = connection.dialect
        if dialect.name not in self._compiled:
            self._compiled[dialect.name] = self._select.compile(dialect=dialect)
        driver: Any = connection.connection.dbapi_connection
        values = tuple(parameter.values()) if dialect.positional else parameter
        try:
            rows = driver.execute(self._compiled[dialect.name].string, values).fetchall()
        except dialect.loaded_dbapi.Error as error:
            if dialect.is_disconnect(error, driver, None):
                connection.execute(self._select, parameter)  # which fails too, and has the pool drop its connections
            raise DBAPIError.instance(None, None, error, dialect.loaded_dbapi.Error) from error
        return self._row(*rows[0]) if rows else None

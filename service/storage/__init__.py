"""The database: connections, tables, pages of a list, and migrations."""

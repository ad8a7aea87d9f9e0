"""The stored data that calculations rest on: materials and factor tables, with their revisions."""

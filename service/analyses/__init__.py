"""Saved analyses: their versions, review, and what becomes of them when data changes."""

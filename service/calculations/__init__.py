"""Calculations: pure functions of a case and a snapshot of the stored data that it uses."""

"""Diagrams as data, drawn by the code that calculates: the plot, and those that several kinds share."""

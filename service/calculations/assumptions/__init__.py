"""A verdict that says what it rests on.

A calculation notes each default that errs in the part's favour with ``sheet.assume``. ``declared`` says what the other
reading of each is, and ``judging`` runs the same calculation on it.
"""

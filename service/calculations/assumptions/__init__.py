"""A verdict that says what it rests on.

A calculation notes each default that errs in the part's favour with ``sheet.assume``. ``declared`` says what the other
reading of each is, ``readings`` makes it, and ``judging`` and ``rows`` run the same calculation on it.
"""

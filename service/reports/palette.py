"""The colours of the pictures."""

INK, MUTED, ACCENT = "#1c2733", "#66727f", "#1f5fa8"
METAL, WHEEL = "#e4e9ee", "#c9dcf2"
LOAD, BEARING = "#b8480f", "#17694a"
BAD, DOUBT = "#b3261e", "#966000"

"""The kinds `multiaxial` and `probability`: several components of stress at one point."""

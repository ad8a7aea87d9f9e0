"""The part that a case describes: material, section, notch, factors and loading."""

"""The file of a damage sum: a history, a spectrum or a rainflow matrix. ``duty_files.read`` is the way in."""

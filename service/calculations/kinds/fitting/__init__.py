"""An S-N line and an endurance limit from fatigue tests."""

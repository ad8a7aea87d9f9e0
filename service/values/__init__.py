"""What every part speaks in: JSON documents, strict fields, units and names."""

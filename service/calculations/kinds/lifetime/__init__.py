"""The kinds `life` and `damage`, and the S-N line that they share."""

"""What concerns the whole record: installing it, copying it and verifying it."""

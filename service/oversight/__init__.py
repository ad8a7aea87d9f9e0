"""What QA and auditors ask across the record: the trail, and all that there is about a part."""

"""The whole shaft: from its drives and bearings to the check of every section."""

"""The kind `material-selection`, and the filters that choose from the catalog."""

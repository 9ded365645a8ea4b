"""Record files, one module a format."""

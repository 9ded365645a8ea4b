"""Ground-motion files, one module a format."""

"""What a user describes: expressions, elements, and the TOML reader."""

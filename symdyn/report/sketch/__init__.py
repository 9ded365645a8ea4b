"""Sketches of models in the usual symbols, with the displaced shape over them."""

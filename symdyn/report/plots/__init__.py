"""Plots on Matplotlib axes, and the figures that the commands save."""

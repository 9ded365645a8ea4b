"""Terminal text, LaTeX, plots and HTML."""

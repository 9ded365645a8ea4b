"""The calculation sheet: what it holds, and how it is set as HTML or LaTeX."""

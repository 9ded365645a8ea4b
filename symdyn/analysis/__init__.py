"""A solver put to work: responses, internal forces, sweeps and suites."""

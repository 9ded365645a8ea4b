"""Design spectra, one module a kind. Each gives pseudo-acceleration in m/s²."""

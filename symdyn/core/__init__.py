"""Kernels, time stepping, spectra and design spectra: numbers only, in SI units."""

"""The band table, under the names that scripts know from before the package kinkband."""
from kinkband.bands import Band, BandAnalysis, analyse_bands, count_sign_changes

__all__ = ["Band", "BandAnalysis", "analyse_bands", "count_sign_changes"]

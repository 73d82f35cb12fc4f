"""Kink bands, measured along a straight line in the undeformed body."""
from .analysis import (Band, BandAnalysis, analyse_bands, count_sign_changes, follow_band,
                       growing_band)

__all__ = ["Band", "BandAnalysis", "analyse_bands", "count_sign_changes", "follow_band",
           "growing_band"]

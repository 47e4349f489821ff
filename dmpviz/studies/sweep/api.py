"""The public face of sweeps."""

from dmpviz.studies.sweep.plan import sweep

__all__ = ["sweep"]

"""Procedures: designs whose size comes from a search, or from several criteria.

They stand apart from `CATALOG`, whose every entry can be tabled, plotted and rearranged.
"""

from importlib import import_module

from ...core.procedure import Procedure

# Each is built on first use, from the module of this name.
PROCEDURES = {"simon_two_stage": "simon", "prediction_model": "prediction"}


def procedure_named(name: str) -> Procedure:
    return getattr(import_module(f".{PROCEDURES[name]}", __name__), name)

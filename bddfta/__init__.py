"""Exact fault tree analysis on binary decision diagrams.

The names in `__all__` are the public interface. The modules behind them are private.
"""

from bddfta.analysis.family import Family
from bddfta.analysis.product import Product
from bddfta.analysis.result import Result
from bddfta.api import (
    analyze,
    analyze_all,
    audit,
    audit_report,
    check_product,
    convert,
    draw,
    explain,
    to_networkx,
)
from bddfta.errors import BddftaError, BddftaWarning, InputError, LimitError, UnsupportedError
from bddfta.formats.loading import example, load, parse
from bddfta.many import analyze_each
from bddfta.model.elements import Event, Gate, HouseEvent
from bddfta.model.failure import Dormant, Fixed, Recurring, Repairable
from bddfta.model.formula import (
    Formula,
    all_of,
    any_of,
    atleast,
    cardinality,
    iff,
    imply,
    nand,
    nor,
    xor,
)
from bddfta.model.model import Model
from bddfta.version import VERSION

__version__ = VERSION

__all__ = [
    "BddftaError",
    "BddftaWarning",
    "Dormant",
    "Event",
    "Family",
    "Fixed",
    "Formula",
    "Gate",
    "HouseEvent",
    "InputError",
    "LimitError",
    "Model",
    "Product",
    "Recurring",
    "Repairable",
    "Result",
    "UnsupportedError",
    "all_of",
    "analyze",
    "analyze_all",
    "analyze_each",
    "any_of",
    "atleast",
    "audit",
    "audit_report",
    "cardinality",
    "check_product",
    "convert",
    "draw",
    "example",
    "explain",
    "iff",
    "imply",
    "load",
    "nand",
    "nor",
    "parse",
    "to_networkx",
    "xor",
]

from .assignment import check_search
from .data import Data
from .exercises import Question, exercise
from .figure import explorer
from .pictures import Bars, Chart, Dial, Globe, coloured
from .settings import Choice, Flag, Integer, Number
from .table import Table

__all__ = [
    "Bars",
    "Chart",
    "Choice",
    "Data",
    "Dial",
    "Flag",
    "Globe",
    "Integer",
    "Number",
    "Question",
    "Table",
    "check_search",
    "coloured",
    "exercise",
    "explorer",
]

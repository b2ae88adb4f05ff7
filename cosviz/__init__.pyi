from . import explorers as explorers
from . import figures as figures
from . import paper as paper
from . import progress as progress
from . import textbook as textbook
from .bounds import BOUNDS as BOUNDS
from .bounds import Bound as Bound
from .bounds import gap as gap
from .bounds import lower as lower
from .bounds import upper as upper
from .data import Dataset as Dataset
from .data import clustered as clustered
from .data import from_lines as from_lines
from .data import load as load
from .data import uniform as uniform
from .data.readers.plan import ReadingWarning as ReadingWarning
from .formula import parse_bound as parse_bound
from .measure.pruning import compare as compare
from .measure.splits import hold_out as hold_out
from .mining import kmeans as kmeans
from .mining import pairs as pairs
from .search import LAESA as LAESA
from .search import BruteForce as BruteForce
from .search import CoverTree as CoverTree
from .search import MTree as MTree
from .search import ProjectionIndex as ProjectionIndex
from .search import QuantizedIndex as QuantizedIndex
from .search import VPTree as VPTree
from .search import build_index as build_index
from .search.storage import load_index as load_index
from .sphere import arccos_distance as arccos_distance
from .sphere import cosine_distance as cosine_distance
from .sphere import similarity as similarity
from .sphere import sqrt_cosine_distance as sqrt_cosine_distance
from .sphere import vectors_with as vectors_with

__version__: str

def _unpickle(version: int, kind: str | type) -> object: ...

"""Released names. Add to these lists; never take from them."""

import re
from pathlib import Path

import pytest

import cosviz
import cosviz.authoring
import cosviz.sklearn

NAMES = {
    cosviz: (
        "BOUNDS Bound BruteForce CoverTree Dataset LAESA MTree ProjectionIndex QuantizedIndex VPTree "
        "ReadingWarning arccos_distance build_index clustered compare cosine_distance explorers figures "
        "from_lines gap hold_out kmeans load load_index lower pairs paper parse_bound progress similarity "
        "sqrt_cosine_distance textbook uniform upper vectors_with"
    ),
    cosviz.authoring: (
        "Bars Chart Choice Data Dial Flag Globe Integer Number Question Table check_search coloured exercise "
        "explorer"
    ),
    cosviz.figures: ("bound_map bound_surface figure_1 figure_2 figure_3 figure_4 figure_5"),
    cosviz.paper: ("claims concentration mean_gaps rounding_errors time_formulas"),
    cosviz.progress: ("in_terminal shown_by"),
    cosviz.sklearn: "NeighborsTransformer SphericalKMeans",
    cosviz.textbook: "BallTree DistalSAT GNAT IDistance INDEXES MIndex MVPTree SATree",
}
# Each explorer's prefix in a link, and its parameters.
LINKS = {
    "AsksExplorer": ("asks.", "data size dimension seed bound"),
    "BodyExplorer": ("body.", "data size dimension seed bound a"),
    "BoundsExplorer": ("", "a b turn mirrored forms data size dimension seed x z y"),
    "CityExplorer": ("", "lon lat facing"),
    "ClaimsExplorer": ("claims.", "condition grid"),
    "ClustersExplorer": ("clusters.", "data size dimension seed k method min_similarity forms"),
    "ColumnsExplorer": ("columns.", "table x z y method"),
    "ConcentrationExplorer": ("concentration.", "dimension points seed"),
    "CorrelationExplorer": ("correlation.", "a b"),
    "CrossingExplorer": ("crossing.", "start iteration city"),
    "DerivationExplorer": ("derivation.", "bound a b"),
    "DimensionExplorer": ("dimension.", "dimension"),
    "DriftExplorer": ("drift.", "moved"),
    "ExercisesExplorer": ("", "seed exercise sheet"),
    "FiguresExplorer": ("figures.", "square values"),
    "FormulaExplorer": ("formula.", "b"),
    "GapsExplorer": ("", "bound against side start values a b data size dimension seed surface forms"),
    "GroupExplorer": ("group.", "angle bearing"),
    "IndexesExplorer": ("", "data size dimension seed k pivots index bound bits forms"),
    "IntervalExplorer": ("interval.", "beta"),
    "KMeansExplorer": ("", "start iteration"),
    "LengthsExplorer": ("lengths.", "length"),
    "LiftExplorer": ("lift.", "angle"),
    "LiftedRatesExplorer": ("rates.", "data size dimension seed k"),
    "LiftingExplorer": ("", "index longitude latitude"),
    "OrderExplorer": ("order.", "first second start"),
    "OwnBoundExplorer": ("own.", "formula start data seed"),
    "OwnSearchExplorer": ("search.", "lon lat k view"),
    "PartialExplorer": ("partial.", "turn a b"),
    "PrecisionExplorer": ("precision.", "dtype start"),
    "PruningExplorer": (
        "",
        "data size dimension seed k find min_similarity bound leaf_size query step view forms",
    ),
    "RuleExplorer": ("rule.", "c a b"),
    "SetsExplorer": ("sets.", "x_from x_to z_from z_to y_from y_to"),
    "SimilarityExplorer": ("similarity.", "data rank"),
    "SparingExplorer": ("sparing.", "start iteration"),
    "SplitExplorer": ("split.", "depth"),
    "StepsExplorer": ("steps.", "step"),
    "ThresholdExplorer": ("threshold.", "threshold"),
    "TimingExplorer": ("timing.", "engine"),
    "TogetherExplorer": ("together.", "a b c"),
    "TriangleExplorer": ("", "x y z"),
    "TriplesExplorer": ("triples.", "data threshold"),
    "TurnExplorer": ("turn.", "turn"),
}


@pytest.mark.parametrize("module", NAMES, ids=lambda module: module.__name__)
def test_the_public_names_are_these(module):
    assert sorted(module.__all__) == sorted(NAMES[module].split())
    assert all(getattr(module, name) is not None for name in module.__all__)


def test_these_are_the_modules_that_the_manual_calls_public():
    reference = (Path(__file__).parents[2] / "docs" / "reference.md").read_text("utf-8")
    promised = re.findall(
        r"`(\w+)`", re.search(r"and of its modules (.*?), and the", reference, re.DOTALL)[1]
    )
    covered = {module.__name__ for module in (*NAMES, cosviz.explorers)}
    assert covered == {"cosviz", *(f"cosviz.{name}" for name in promised)}


@pytest.mark.parametrize("name", sorted({*LINKS, *cosviz.explorers.__all__}))
def test_the_parameters_of_a_link_are_these(name):
    explorer, (prefix, parameters) = getattr(cosviz.explorers, name)(), LINKS[name]
    assert f"{explorer._name}." * explorer._secondary == prefix
    assert set(explorer._link()) == set(parameters.split())

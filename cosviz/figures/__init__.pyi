from .maps import bound_map as bound_map
from .maps import bound_surface as bound_surface
from .paper.order import figure_3 as figure_3
from .paper.panels import figure_1 as figure_1
from .paper.panels import figure_2 as figure_2
from .paper.panels import figure_4 as figure_4
from .paper.panels import figure_5 as figure_5

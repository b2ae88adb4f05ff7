from tests.explorers.similarities.walks import through_every_figure


def test_every_figure_answers(visit):
    through_every_figure(visit)

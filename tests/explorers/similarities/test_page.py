from tests.explorers.similarities.walks import through_the_page


def test_every_figure_answers(visit):
    through_the_page(visit)

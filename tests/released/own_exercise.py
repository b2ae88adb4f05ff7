"""A teacher's exercise, whose name and title are the key of its stored progress."""

from cosviz.authoring import Question, exercise


@exercise("Twice", hint="Add it to itself.")
def twice(pick):
    return Question("What is twice 21?", answer=42, within=0.5, solution="21 + 21")

"""The assignment: a search that the student has written."""

"""From a plan and the rows to vectors. Nothing here guesses."""

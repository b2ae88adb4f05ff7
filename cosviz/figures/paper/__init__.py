"""The figures and tables of the paper, recomputed, and those that page 04 adds."""

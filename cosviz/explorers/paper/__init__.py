"""Page 04: one explorer for each part of the paper."""

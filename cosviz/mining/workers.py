"""Moved to cosviz.search.workers."""

from cosviz.search.workers import ALONE as ALONE

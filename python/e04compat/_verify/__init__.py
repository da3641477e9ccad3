"""Check derivatives and their patterns against differences, at a cost that follows sparsity."""

from .sections import verify

__all__ = ["verify"]

"""From instructions to typed operations, and from those to regions that either back end can compile."""

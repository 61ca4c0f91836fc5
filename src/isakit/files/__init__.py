"""Files as people have them: reading any encoding, and writing without loss."""

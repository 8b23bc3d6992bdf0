"""Circuits without ancillas, for chips with few couplers or dead parts, and their search."""

"""Thresholds by finite-size scaling."""

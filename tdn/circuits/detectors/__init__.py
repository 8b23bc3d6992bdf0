"""Detectors for any Clifford circuit: its events, their tracking, and the lightest basis."""

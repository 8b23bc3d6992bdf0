"""Codes on the plane, on tori and on patches."""

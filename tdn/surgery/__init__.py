"""Measuring a logical operator by gauging it (arXiv:2410.02213)."""

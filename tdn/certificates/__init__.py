"""Certificates: the data from which `tdn/verify.py` proves a claim again, by itself."""

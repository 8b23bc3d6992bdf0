"""Circuits from noiseless pieces, and the passes that give them gates, noise and detectors."""

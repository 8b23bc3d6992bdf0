"""Helpers that both packages share. They hold no algebra and are not public."""

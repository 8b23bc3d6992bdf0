"""The decoders behind the method names."""

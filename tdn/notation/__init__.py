"""Check matrices and Pauli strings, as people and programs write them in text."""

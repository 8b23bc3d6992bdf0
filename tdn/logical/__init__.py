"""The lightest logical operators of a code, and the gates that its automorphisms give."""

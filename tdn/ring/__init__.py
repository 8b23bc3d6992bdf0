"""Laurent polynomials over F2, their ideals and modules, and linear algebra over GF(2)."""

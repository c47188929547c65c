"""How sure an indication is, and which selections move it most."""

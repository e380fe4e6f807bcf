"""Lives and reliability, and the failures and spares to expect."""

"""A hand derivation compared with the ledger, and the diagnosis."""

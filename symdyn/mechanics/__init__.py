"""Virtual work: kinematics, the ledger, integration, shapes, bounds and closed forms."""

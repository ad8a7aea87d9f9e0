"""The audit trail: a hash chain of everything that was done."""

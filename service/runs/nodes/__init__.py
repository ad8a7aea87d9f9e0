"""Every node of a mesh: from a solver's stress tables to a batch of the method invariant."""

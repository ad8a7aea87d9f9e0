"""The method invariant: six components with means and phases, for one point or for every node of a mesh."""

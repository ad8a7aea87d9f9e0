"""The equations: numpy in, numpy out, in MPa, mm, N and N·m.

Every function takes scalars or arrays and gives the same bits for both. That is why powers are written
with ``np.power`` or as products: the ``**`` of a scalar may round differently from that of an array.

Symbols: ``ultimate`` Su, ``yielding`` Sy, ``limit`` an endurance limit, ``fictive`` F, ``kt`` the stress
concentration, ``kf`` the notch factor. docs/methods.md has the full citations.
"""

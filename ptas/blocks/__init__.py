"""`ptas-blocks`: the dynamic program of §4.2 to §4.4, with its blocks, frontiers and table O(i, F, U)."""

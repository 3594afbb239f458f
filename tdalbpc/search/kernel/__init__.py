"""The hot loops, in the Python that Numba compiles. Small lines run them as they stand.

For each state, `menu` lists the steps that the next station might take and tabulates what they can gain,
`loads` walks through the loads that the table leaves open, and `children` keeps the best of them.
Nothing here allocates, so that Numba can leave out reference counts, which would take most of the time.
"""

"""The hot loops, in the Python that Numba compiles. Small lines run them as they stand.

For each state and each of its `sites`, `candidates` lists the steps that the next station might take, `table`
bounds what they can gain, and `loads` walks through the loads that the table leaves open. `children` works
out the state that a load leads to, `pruning` or `moves` may rule it out, and `slots` keeps the best. `usage`
tracks the load being built. With operators, all that is done once for each *lead*, who is the station's only
or slowest one; `operators` prices their time, and `crews` finds those who join the lead.

Nothing here allocates, so that Numba can leave out reference counts, which would take most of the time.
"""

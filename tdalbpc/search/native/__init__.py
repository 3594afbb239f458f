"""The kernel as machine code.

Importing Numba and loading its cache takes longer than most solves. So Numba runs only once, in a process of
its own (`build`), and leaves an object file (`cache`). Every later run links that with llvmlite (`link`) and
calls it through ctypes, with its arguments laid out as a table of words (`layout`), which the compiled code
reads as `records`.

That route needs private options of Numba and low-level parts of llvmlite, which a later version may break.
`build` then compiles the same `functions` in the ordinary way, and every run loads them from Numba's cache.
"""

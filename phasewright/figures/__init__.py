"""Every figure. Each kind is drawn once, from plain arrays, and `of_*.py` say what a result puts in it.

The kinds are `charts`, `site`, `wires` and `dialects.shell.polar`; their look is `dialects.shell.look`.
"""

"""
What routes and reductions are asked for, and what they offer to the choice.

A ``request`` may concern any polytope. Unless it is trivial it becomes a ``job``, which a ``method`` does.
The other modules are what several methods need of a job.
"""

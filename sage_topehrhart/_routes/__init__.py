"""
The methods that finish a job by themselves, one folder to a route.

``cones`` has what the sums over vertices and over faces share. docs/contributing.md says how to add a route.
"""

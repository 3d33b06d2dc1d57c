"""
The public constructors, one file to a family.

A file checks the arguments, says how a stored definition is read, and tells what is known of its polytopes
without a computation. No route knows a family by name.
"""

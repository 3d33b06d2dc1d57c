"""The sum over faces, which follows the paper: only cones of low dimension are decomposed."""

"""Exact linear algebra: dual bases, sublattices, linear programs, and a test of total unimodularity."""

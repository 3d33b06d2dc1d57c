"""Exact linear algebra over the integers: dual bases, and sublattices of finite index."""

"""The paper, step by step. It is slow, and checks the other routes."""

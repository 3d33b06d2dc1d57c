"""The compiled loops: decomposition and summation on machine words, modulo primes."""

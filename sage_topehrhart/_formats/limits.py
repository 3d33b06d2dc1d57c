"""The limits on input. They lie far above real use, and keep a few bytes from asking for all the memory."""

MOST_BYTES = 64 << 20  # in a file
MOST_DIGITS = 10**6  # in a number
MOST_DECIMAL_EXPONENT = 1000  # the 5 of 1e5
MOST_DIMENSIONS = 1000  # coordinates of a point
MOST_ENTRIES = 10**7  # in the matrices of a file, or the exponent vectors of a weight
MOST_DEGREE = 10**5  # of a weight, and so of an exponent
MOST_NESTING = 100  # of parentheses in a weight, and of brackets in JSON
MOST_PRODUCTS = 10**6  # of two terms, in multiplying out a weight

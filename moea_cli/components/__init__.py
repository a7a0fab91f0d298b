"""The compiled parts that algorithms are composed of."""

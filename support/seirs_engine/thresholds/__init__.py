"""The disease-free solution, R₀, the growth rate, and cycles."""

"""The figures of sweep, sensitivity and solve."""

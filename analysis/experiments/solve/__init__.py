"""The least effort, or the most harm, that still meets a target."""

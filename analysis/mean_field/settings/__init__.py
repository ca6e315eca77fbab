"""Each paper as a setting of the one model: how to build it, and how to know it by its values."""

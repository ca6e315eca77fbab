"""What a run's results are told as: sentences, a comparison table and a page."""

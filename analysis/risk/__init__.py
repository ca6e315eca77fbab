"""What users of population viability tools expect: risks, numbers and rates, with their errors."""

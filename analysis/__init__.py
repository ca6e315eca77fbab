"""What it means: the equations, validation, field estimates, risk, figures and pages."""

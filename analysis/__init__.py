"""What it means: the equations, validation, field estimates, risk, figures and pages."""

__all__ = ["theory"]  # the rest is offered through `broodsim`

"""`python -m broodsim`."""

from broodsim.cli import main

if __name__ == "__main__":
    main()

"""One package per notebook, one module per explorer, and each lesson's questions as data."""

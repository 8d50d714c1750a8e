"""The rules of each kind of component, written from the mathematics and not from the model."""
